namespace CemFunctional;

/// <summary>
/// What a run of sweeps has added to a span: the sum of its earlier corrections, and its latest. They are the differences between
/// the run's first solution and its last two, and so are a-orthogonal to the span.
/// </summary>
/// <remarks>
/// A sweep is symmetric, so the next one's function z is a-orthogonal to all earlier corrections but the latest, as in conjugate
/// gradients. These two therefore give the same solutions as every z so far would.
/// </remarks>
/// <param name="Solutions">None before the first sweep, two after it, and then three.</param>
/// <param name="Sweeps">How many sweeps there have been.</param>
internal sealed record Border(Solution[] Solutions, int Sweeps)
{
    // Round-off leaves the residual a part in the span, which no deflated z corrects. It is solved for at every this many sweeps.
    private const int RefiningPeriod = 4;

    public static Border Empty { get; } = new([], 0);

    public int Count => Math.Max(0, Solutions.Length - 1);

    public Field[] Functions() =>
        [.. Enumerable.Range(0, Count).Select(n => Solutions[n].AboveDatum - Solutions[n + 1].AboveDatum)];

    /// <summary>Whether a sweep from a solution continues this run.</summary>
    public bool EndsAt(Solution solution) => Solutions is [] || ReferenceEquals(Solutions[^1].AboveDatum, solution.AboveDatum);

    /// <summary>The Galerkin solution in the span, this border and one more function z, as the end of a longer run.</summary>
    /// <returns>Null if z adds nothing.</returns>
    public Border? Advanced(CoarseSpan span, Solution solution, Field z)
    {
        var form = solution.Snapshots.Form;
        using var loan = form.Gluing.Spares.Borrow(1);
        var spare = loan[0].Values;
        var (gram, loads) = Products(solution, z, image: new(form.Coarse.Whole, spare));

        // z less its projection on the span takes z's place, which leaves the span's own part apart.
        var projection = span.Solve(span.TestedInPlace(spare));
        var ownEnergy = gram[^1][^1];
        gram[^1][^1] -= projection.SquaredEnergy;
        if (!(gram[^1][^1] > GramFactor.SmallestPivot * ownEnergy))
            return null;
        var coefficients = new double[span.Count];
        if ((Sweeps + 1) % RefiningPeriod == 0)
        {
            var tested = span.Tested(solution.Residual);
            coefficients = span.Solve(tested).Coefficients;
            loads[^1] -= Vectors.Dot(projection.Coefficients, tested);
        }

        var weights = SmallGram.Solve(gram, loads);
        Vectors.AddMultiple(coefficients, -weights[^1], projection.Coefficients);
        var correction = span.Combination(coefficients, into: spare);
        AddMultiples(correction, weights, z, form);
        var improved = solution.Improved(correction);
        if (ReferenceEquals(improved, solution))
            return null;
        return new(Solutions is [] ? [solution, improved] : [Solutions[0], solution, improved], Sweeps + 1);
    }

    // a between the border's functions and z, and the residual on each; and Az, written into the image.
    private (double[][] Gram, double[] Loads) Products(Solution solution, Field z, Field image)
    {
        var form = solution.Snapshots.Form;
        var size = Count + 1;
        var sums = form.Sums(size * (size + 1), (block, terms) =>
        {
            using var temporary = Store.Temporary();
            var functions = OnBlock(block, each => each.AboveDatum, z, temporary);
            var images = OnBlock(block, each => each.Residual, image, temporary);
            images[^1].AsSpan().Clear();
            form.Apply(block, z, null, images[^1]);
            for (var i = 0; i < size; i++)
            {
                // The later function's image is the smaller, and has the less round-off.
                for (var j = i; j < size; j++)
                    terms[i * size + j] = terms[j * size + i] = Vectors.Dot(functions[i], images[j]);
                terms[size * size + i] = Vectors.Dot(functions[i], solution.Residual.On(block));
            }
        });
        return ([.. Enumerable.Range(0, size).Select(i => sums[(i * size)..((i + 1) * size)])], sums[(size * size)..]);
    }

    // Adds multiples of the border's functions and of z to a field that the caller owns.
    private void AddMultiples(Field sum, double[] weights, Field z, Form form) => form.Workers.For(form.Coarse.Blocks.Length, n =>
    {
        using var temporary = Store.Temporary();
        var block = form.Coarse.Blocks[n];
        var functions = OnBlock(block, each => each.AboveDatum, z, temporary);
        for (var function = 0; function < functions.Length; function++)
            Vectors.AddMultiple(sum.On(block), weights[function], functions[function]);
    });

    // On one block: the differences between the solutions' fields, and then one more field.
    private ArraySegment<double>[] OnBlock(GridIndex block, Func<Solution, Field> fieldOf, Field last, Store store)
    {
        var values = new ArraySegment<double>[Count + 1];
        values[^1] = last.On(block);
        for (var n = 0; n < Count; n++)
        {
            values[n] = store.Unset(values[^1].Count);
            Vectors.Combine(values[n], fieldOf(Solutions[n]).On(block), -1, fieldOf(Solutions[n + 1]).On(block));
        }
        return values;
    }
}
