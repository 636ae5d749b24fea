using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace CemFunctional;

/// <summary>Ax + Cμ = load and Cᵀx = values, through the Schur complement of a semi-definite A.</summary>
/// <remarks>
/// With A's null vectors N, x = A⁺(load − Cμ) − Nα. Then CᵀA⁺C·μ + CᵀN·α = CᵀA⁺load − values, and NᵀC·μ = Nᵀload.
/// </remarks>
internal sealed class SaddlePoint
{
    // A vector is dependent if all but this share of its square lies in the span of the earlier ones.
    private const double Dependent = 1e-12;

    private readonly Func<Field, Field> inverse;
    private readonly int[] kept;

    // The columns of C and then those of N; and of A⁺C and N.
    private readonly Field[] tests, responses;
    private readonly double[] scales;
    private readonly LU<double>? complement;

    public SaddlePoint(Func<Field, Field> inverse, Field[] constraints, Field[] nullVectors)
    {
        this.inverse = inverse;
        var sizes = Array.ConvertAll(constraints, constraint => Math.Sqrt(constraint.Dot(constraint)));
        kept = Independent(constraints.Length, (i, j) => constraints[i].Dot(constraints[j]), floor: 0);

        // A constraint of mean zero sees a constant by round-off alone.
        var seen =
            Array.ConvertAll(nullVectors, constant => Array.ConvertAll(kept, n => constraints[n].Dot(constant) / sizes[n]));
        var held = Independent(seen.Length, (i, j) => Vectors.Dot(seen[i], seen[j]), floor: Dependent);
        Field[] constants = Array.ConvertAll(held, n => nullVectors[n]);
        tests = [.. kept.Select(n => constraints[n]), .. constants];
        responses = [.. kept.Select(n => inverse(constraints[n])), .. constants];

        double Entry(int row, int column) => Math.Min(row, column) < kept.Length
            ? tests[Math.Min(row, column)].Dot(responses[Math.Max(row, column)])
            : 0;
        scales = [.. tests.Select((_, n) => Entry(n, n) is > 0 and var diagonal ? 1 / Math.Sqrt(diagonal) : 1)];
        complement = tests is []
            ? null
            : Matrix<double>.Build.Dense(tests.Length, tests.Length, (i, j) => scales[i] * Entry(i, j) * scales[j]).LU();
    }

    public bool Keeps(int constraint) => Array.IndexOf(kept, constraint) >= 0;

    public Field Solve(Field load, double[] values)
    {
        var x = inverse(load);
        if (complement is null)
            return x;
        double Defect(int n) => n < kept.Length ? tests[n].Dot(x) - values[kept[n]] : tests[n].Dot(load);
        var multipliers = complement.Solve(Vector<double>.Build.Dense(tests.Length, n => scales[n] * Defect(n)));
        for (var n = 0; n < tests.Length; n++)
            x.Add(-scales[n] * multipliers[n], responses[n]);
        return x;
    }

    // Cholesky's method on a Gram matrix, passing over each vector whose pivot is round-off.
    private static int[] Independent(int count, Func<int, int, double> product, double floor)
    {
        List<int> kept = [];
        List<double[]> rows = [];
        for (var n = 0; n < count; n++)
        {
            var row = new double[kept.Count + 1];
            for (var k = 0; k < kept.Count; k++)
                row[k] = (product(n, kept[k]) - Vectors.Dot(row.AsSpan(0, k), rows[k].AsSpan(0, k))) / rows[k][k];
            var square = product(n, n);
            var pivot = square - Vectors.Dot(row, row);
            if (pivot <= Math.Max(floor, Dependent * square))
                continue;
            row[^1] = Math.Sqrt(pivot);
            kept.Add(n);
            rows.Add(row);
        }

        return [.. kept];
    }
}
