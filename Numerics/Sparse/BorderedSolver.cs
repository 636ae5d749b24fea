namespace CemFunctional.Numerics;

/// <summary>Solves with a Gram matrix [V Cᵀ; C W] of which V is factorized, by conjugate gradients on W − C·V⁻¹·Cᵀ.</summary>
/// <remarks>The factor of W alone preconditions them. Its fronts are far smaller than those of the whole matrix.</remarks>
internal sealed class BorderedSolver
{
    private const int MostSteps = 500;

    // A fixed number of parts keeps the sums independent of the threads.
    private const int Parts = 4;

    private readonly SparseRow[] border;
    private readonly GramFactor corner;
    private readonly Workers workers;

    /// <param name="matrix">The whole matrix.</param>
    /// <param name="leading">The factor of V.</param>
    /// <param name="workers">The threads to use.</param>
    public BorderedSolver(ScaledRows matrix, GramFactor leading, Workers workers)
    {
        this.workers = workers;
        Leading = leading;
        var first = leading.Count;
        border = matrix.Rows[first..];
        SparseRow InCorner(SparseRow row)
        {
            var kept = Array.FindAll([.. Enumerable.Range(0, row.Columns.Length)], n => row.Columns[n] >= first);
            return new(Array.ConvertAll(kept, n => row.Columns[n] - first), Array.ConvertAll(kept, n => row.Values[n]));
        }

        var rows = workers.Map(border.Length, n => InCorner(border[n]));
        corner = GramFactor.Of(new(rows, matrix.Scales[first..], matrix.Supports[first..]), workers);
    }

    public GramFactor Leading { get; }

    /// <summary>It may count a function of the border that depends on the leading ones.</summary>
    public int Rank => Leading.Rank + corner.Rank;

    /// <summary>The coefficients, once a step gains less than a share of all steps so far, in the energy norm.</summary>
    public double[] Solve(double[] load, double share)
    {
        var first = Leading.Count;
        double[] x = [.. Leading.Solve(load[..first], workers), .. new double[border.Length]];
        double[] residual = load[first..], direction = new double[border.Length];
        Vectors.AddMultiple(residual, -1, BorderTimes(x));
        double before = double.PositiveInfinity, gained = 0;
        for (var step = 0; step < MostSteps; step++)
        {
            var z = corner.Solve(residual, workers);
            var slope = Vectors.Dot(z, residual);
            Vectors.Combine(direction, z, slope / before, direction);

            // The direction is made orthogonal to the leading functions.
            double[] whole = [.. Leading.Solve(BorderTransposedTimes(direction)[..first], workers), .. direction];
            Vectors.Scale(whole.AsSpan(..first), -1);
            var image = BorderTimes(whole);
            var length = slope / Vectors.Dot(direction, image);
            if (length is not (> 0 and < double.PositiveInfinity))
                break;
            Vectors.AddMultiple(x, length, whole);
            Vectors.AddMultiple(residual, -length, image);
            (before, gained) = (slope, gained + length * slope);
            if (length * slope <= share * share * gained)
                break;
        }

        return x;
    }

    // [C W]·x. The rows hold the lower triangle alone.
    private double[] BorderTimes(double[] x)
    {
        var product = BorderTransposedTimes(x[Leading.Count..])[Leading.Count..];
        workers.For(border.Length, row =>
        {
            var ((columns, values), sum) = (border[row], 0.0);
            for (var n = 0; n < columns.Length; n++)
                sum += values[n] * x[columns[n]];
            product[row] += sum;
        });
        return product;
    }

    // The transpose of the rows, without their diagonal, times a vector of the border.
    private double[] BorderTransposedTimes(double[] x)
    {
        var sums = workers.Map(Parts, part =>
        {
            var sum = new double[Leading.Count + border.Length];
            for (var row = part; row < border.Length; row += Parts)
            {
                var (columns, values) = border[row];
                for (var n = 1; n < columns.Length; n++)
                    sum[columns[n]] += values[n] * x[row];
            }

            return sum;
        });
        Array.ForEach(sums[1..], sum => Vectors.AddMultiple(sums[0], 1, sum));
        return sums[0];
    }
}
