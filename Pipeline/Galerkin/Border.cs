namespace CemFunctional;

/// <summary>
/// What a run of sweeps has added to a span: the sum of its earlier corrections, and its latest. Both are a-orthogonal to the span.
/// </summary>
/// <remarks>
/// A sweep is symmetric, so the next one's function z is a-orthogonal to all earlier corrections but the latest, as in conjugate
/// gradients. These two therefore give the same solutions as every z so far would.
/// </remarks>
/// <param name="Functions">None, the first correction alone, or that sum and the latest.</param>
/// <param name="Gram">a between them.</param>
internal sealed record Border(Field[] Functions, double[][] Gram)
{
    public static Border Empty { get; } = new([], []);

    /// <summary>The Galerkin correction to a solution in the span, this border and one more function z.</summary>
    /// <returns>The border whose last function is that correction; or null if z adds nothing.</returns>
    public Border? Advanced(CoarseSpan span, Solution solution, Field z)
    {
        var form = solution.Snapshots.Form;
        using var spare = form.Gluing.Spares.Borrow(1);
        var image = Field.Build(form.Coarse.Whole, spare.Vectors[0], form.Workers, (block, y) => form.Apply(block, [z], null, new(y, 1)));
        Field[] functions = [.. Functions, z];
        var last = Functions.Length;
        var products = form.Dots(functions, [image, solution.Residual]);
        var withZ = products[0];
        var loads = products[1];

        // z less its projection on the span takes z's place, which leaves the span's own part apart. That part is round-off.
        var testedResidual = span.Tested(solution.Residual);
        var inSpan = span.Solve(testedResidual);
        var projection = span.Solve(image);
        var ownEnergy = withZ[last];
        withZ[last] -= projection.SquaredEnergy;
        loads[last] -= Vectors.Dot(projection.Coefficients, testedResidual);
        if (!(withZ[last] > GramFactor.SmallestPivot * ownEnergy))
            return null;

        double[][] gram = [.. Gram.Select(double[] (row, n) => [.. row, withZ[n]]), withZ];
        var weights = SmallGram.Solve(gram, loads);
        var coefficients = inSpan.Coefficients;
        Vectors.AddMultiple(coefficients, -weights[last], projection.Coefficients);
        var correction = form.AddMultiples(span.Combination(coefficients), weights, functions);

        var correctionSquare = Vectors.Dot(weights, loads) + inSpan.SquaredEnergy;
        if (Functions is [])
            return new([correction], [[correctionSquare]]);
        var earlierSquare = Gram.Sum(row => Vectors.Sum(row));
        var between = gram[..last].Sum(row => Vectors.Dot(row, weights));
        return new([form.Sum(Functions), correction], [[earlierSquare, between], [between, correctionSquare]]);
    }
}
