using CemFunctional.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

// The matrices are diagonally dominant, so solutions agree to a few roundings.
[Trait("Category", "Simd")]
public class EnvelopeLaws
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(7, 7, 1)]
    [InlineData(9, 2, 1)]
    [InlineData(61, 11, 1)]
    [InlineData(203, 203, 1)]
    [InlineData(341, 170, 3)]
    public void Banded_and_dense_solves_agree_with_MathNet(int size, int band, int threads)
    {
        var (matrix, strips) = (Dominant(size, band), Envelope.StripsFor(size));
        var envelope =
            new Envelope([.. Enumerable.Range(0, strips).Select(strip => Math.Max(0, 8 * strip - band) / 8)], strips, new());
        Fill(envelope, matrix, size);
        envelope.PinEmpty();
        Assert.Equal(0, envelope.Factorize(0, null, new(threads)));
        foreach (var width in new[] { 1, 8 })
        {
            var loads = RandomMatrix(width, 8 * strips, 2);
            var expected = matrix.Cholesky().Solve(loads.SubMatrix(0, width, 0, size).Transpose());
            envelope.Forward(new(loads.AsColumnMajorArray(), width));
            envelope.Backward(new(loads.AsColumnMajorArray(), width));
            Near(expected, loads.SubMatrix(0, width, 0, size).Transpose(), 1e-13);
        }
    }

    [Theory]
    [InlineData(8, 1, 1)]
    [InlineData(24, 13, 1)]
    [InlineData(200, 141, 2)]
    public void A_partial_factorization_leaves_the_Schur_complement(int pivots, int others, int threads)
    {
        var matrix = Dominant(pivots + others, pivots + others);
        var (front, rest) =
            (new Envelope(new int[Envelope.StripsFor(pivots + others)], pivots / 8, new()), Envelope.Dense(others, new()));
        Fill(front, matrix, pivots);
        Assert.Equal(0, front.Factorize(0, rest, new(threads)));
        var border = matrix.SubMatrix(0, pivots, pivots, others);
        var expected = -border.Transpose() * matrix.SubMatrix(0, pivots, 0, pivots).Cholesky().Solve(border);
        Near(expected, Matrix<double>.Build.Dense(others, others, (i, j) => rest[Math.Max(i, j), Math.Min(i, j)]), 1e-13);
    }

    private static Matrix<double> Dominant(int size, int band)
    {
        var random = RandomMatrix(size, size, 1);
        return (random + random.Transpose())
            .MapIndexed((i, j, value) => i == j ? 4 * band + 1 : Math.Abs(i - j) <= band ? value : 0);
    }

    private static void Fill(Envelope envelope, Matrix<double> matrix, int columns)
    {
        foreach (var (row, column, value) in matrix.EnumerateIndexed())
        {
            if (column <= row && column < columns && value != 0)
                envelope[row, column] = value;
        }
    }
}
