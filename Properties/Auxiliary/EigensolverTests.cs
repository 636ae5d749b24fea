using CemFunctional.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

/// <summary>The subspace iteration on a pencil that is no stencil: a ring of springs, with a full mass matrix.</summary>
public class EigensolverTests
{
    private const int Size = 60, Count = 5;

    private static readonly Matrix<double> Stiffness = Matrix<double>.Build.Dense(Size, Size,
        (i, j) => i == j ? 2 : Math.Abs(i - j) is 1 or Size - 1 ? -1 : 0);

    private static readonly Matrix<double> Mass =
        RandomMatrix(Size, 2 * Size, 1).TransposeAndMultiply(RandomMatrix(Size, 2 * Size, 1)) / Size;

    [Theory]
    [InlineData(0.05)]
    [InlineData(0)]
    public void The_eigensolver_finds_the_dense_eigenvalues_with_a_shift_or_with_a_pinned_solve(double shift)
    {
        var matrix = Stiffness + shift * Mass;
        matrix[0, 0] += shift == 0 ? 1 : 0;
        var pairs = Search(shift, matrix.Cholesky().Solve);
        var all = DensePencil.Spectrum(Stiffness, Mass, [.. Enumerable.Range(0, Size)]);
        Assert.Equal(Count, pairs.Values.Length);
        Assert.All(pairs.Values, (value, n) => Near(all[n], value, 1e-10));
        Near(all[Count], pairs.Next, 1e-4 * all[Count]);
    }

    [Theory]
    [InlineData(1e-4)]
    [InlineData(double.NaN)]
    public void The_eigensolver_reports_a_search_that_noise_keeps_from_converging(double noise)
    {
        var factor = (Stiffness + 0.05 * Mass).Cholesky();
        var random = new Random(1);
        Assert.Null(Search(0.05, load => (1 + noise * random.NextDouble()) * factor.Solve(load)));
    }

    private static Eigenpairs Search(double shift, Func<Vector<double>, Vector<double>> solve) => LowestEigenpairs.Of(
        new DensePencil(Mass, shift, solve), [[.. Enumerable.Repeat(1.0, Size)]], (number, _) => number < Count, default);
}
