namespace CemFunctional.Numerics;

/// <summary>Finds the lowest eigenpairs of two stencils by subspace iteration with (K + σS)⁻¹S.</summary>
/// <remarks>
/// The start is random but the same on every run, which also settles ties. Each step favours lower eigenvalues, so by the time
/// the first one left out has converged, none below it is still hidden. The subspace widens when too little of it is spare.
/// </remarks>
internal sealed class LowestEigenpairs
{
    private const double Shift = 0.05, KeptAccuracy = 1e-10, NextAccuracy = 1e-5;

    private readonly Stencil mass;
    private readonly LatticeFactor shifted;
    private readonly Func<int, double, bool> keep;
    private readonly List<double[]> vectors = [], duals = [];
    private readonly Workers worker;
    private readonly int length, dimension;

    private LowestEigenpairs(
        Stencil stiffness, Stencil mass, double[][] nullVectors, Func<int, double, bool> keep, Arena arena, Workers worker)
    {
        (this.mass, this.keep, this.worker, length) = (mass, keep, worker, mass.Shape.Count);
        Piece whole = new(default, Box.Of(mass.Shape), [new(stiffness, 1, default, default), new(mass, Shift, default, default)]);
        shifted = new(mass.Shape, [whole], arena, null, worker);
        foreach (var entry in mass.Diagonal)
            dimension += entry > 0 ? 1 : 0;
        dimension -= nullVectors.Length;
        var orthonormal = new Eigenpairs([], nullVectors, [], 0).OrthonormalIn(mass);
        vectors.AddRange(orthonormal.Vectors);
        duals.AddRange(orthonormal.Duals);
    }

    /// <summary>
    /// The null vectors, then further pairs for as long as keep(number, λ) holds. Null if round-off made K + σS indefinite.
    /// </summary>
    public static Eigenpairs? Of(
        Stencil stiffness, Stencil mass, double[][] nullVectors, Func<int, double, bool> keep, CancellationToken cancellation)
    {
        using var scratch = Arena.Scratch();
        var search = new LowestEigenpairs(stiffness, mass, nullVectors, keep, scratch.Arena, new(1, cancellation));
        return !search.shifted.IsDefinite ? null
            : search.dimension > 0 ? search.Iterate(scratch, [], 8)
            : search.Found([], 0);
    }

    // The subspace X is known through its loads SX.
    private Eigenpairs Iterate(Arena.Scope scratch, ReadOnlySpan<double> start, int width)
    {
        Subspace loads = new(scratch, length, width);
        Subspace images = new(scratch, length, width), imageLoads = new(scratch, length, width);
        Span<double> weights = scratch.Take(width * width), energies = scratch.Take(width * width);
        start.CopyTo(loads.Values);
        Randomize(loads, start.Length / length);
        double[] previous = [];
        for (var iteration = 0; ; iteration++)
        {
            worker.ThrowIfCancelled();
            loads.Values.CopyTo(images.Values);
            imageLoads.Values.Clear();
            for (var panel = 0; panel < width / 8; panel++)
                shifted.Solve(images[panel], worker);
            for (var known = 0; known < vectors.Count; known++)
                images.Deflate(vectors[known], duals[known]);
            for (var panel = 0; panel < width / 8; panel++)
                mass.Apply(imageLoads[panel], 1, images[panel]);
            images.Products(imageLoads, weights);
            images.Products(loads, energies);
            var values = RitzValues(weights, energies, width);
            loads.Combine(imageLoads, weights, width);

            var kept = 0;
            while (kept < values.Length && keep(vectors.Count + kept, values[kept]))
                kept++;
            var complete = width >= dimension || values.Length < width;
            if (!complete && (kept > width - 3 || (iteration > 1 && Rate(values, kept) > 0.3)))
                return Iterate(scratch, loads.Values, width + 8 * (1 + width / 24));
            if (iteration > 0 && (complete || iteration > 100 || HasConverged(values, previous, kept)))
            {
                imageLoads.Combine(images, weights, kept);
                for (var pair = 0; pair < kept; pair++)
                {
                    vectors.Add(imageLoads.Column(pair));
                    duals.Add(loads.Column(pair));
                }
                return Found(values, kept);
            }
            previous = values;
        }
    }

    private Eigenpairs Found(double[] values, int kept) => new(
        [.. new double[vectors.Count - kept], .. values.AsSpan(0, kept)], [.. vectors], [.. duals],
        kept < values.Length ? values[kept] : double.PositiveInfinity);

    // Scaled by √diag S, so that every eigenvector has a like share whatever the contrast.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Randomize(Subspace loads, int from)
    {
        var state = 0x9E3779B97F4A7C15UL * (ulong)(from + 1);
        var diagonal = mass.Diagonal;
        for (var panel = from / 8; panel < loads.Width / 8; panel++)
        {
            var values = loads[panel].Values;
            for (var n = 0; n < length; n++)
            {
                var scale = Math.Sqrt(diagonal[n]) / int.MaxValue;
                for (var lane = 0; lane < Math.Min(8, dimension - 8 * panel); lane++)
                {
                    state = state * 6364136223846793005 + 1442695040888963407;
                    values[8 * n + lane] = scale * (int)(state >> 32);
                }
            }
        }
    }

    // Solves for μ = 1/(λ + σ), which the shifted matrix conditions well, and scales the weights to unit mass.
    private static double[] RitzValues(Span<double> weights, Span<double> energies, int width)
    {
        var inverses = SmallEigenproblem.Solve(weights, energies, width);
        var values = new List<double>(width);
        for (var pair = 0; pair < width; pair++)
        {
            var exists = inverses[pair] > 1e-13 * inverses[0];
            var scale = exists ? 1 / Math.Sqrt(inverses[pair]) : 0;
            foreach (ref var weight in weights.Slice(pair * width, width))
                weight *= scale;
            if (exists)
                values.Add(Math.Max(0, 1 / inverses[pair] - Shift));
        }
        return [.. values];
    }

    // The factor by which a step cuts an eigenvalue's error, at worst.
    private static double Rate(double[] values, int pair) => Math.Pow((values[pair] + Shift) / (values[^1] + Shift), 2);

    private bool HasConverged(double[] values, double[] previous, int kept)
    {
        for (var pair = 0; pair <= kept; pair++)
        {
            var rate = Math.Min(Rate(values, pair), 0.9);
            var error = Math.Abs(previous[pair] - values[pair]) * rate / (1 - rate);
            var clearlyLeftOut = pair == kept && !keep(vectors.Count + pair, values[pair] - 10 * error);
            if (error > KeptAccuracy * (values[pair] + Shift) + (clearlyLeftOut ? NextAccuracy * values[pair] : 0))
                return false;
        }
        return true;
    }
}
