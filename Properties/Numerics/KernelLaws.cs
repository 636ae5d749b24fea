using CemFunctional.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

// A strip is an 8 by n matrix, column by column, which is how MathNet stores one too. Sums of up to 100 terms agree to 1e-14.
[Trait("Category", "Simd")]
public unsafe class KernelLaws
{
    private static readonly int[] Lengths = [1, 2, 3, 5, 7, 8, 9, 15, 16, 17, 31, 33, 100];

    public static TheoryData<int> Widths => [128, 256, 512];

    [Theory]
    [MemberData(nameof(Widths))]
    public void Products_of_strips_agree_with_MathNet(int width) => Assert.All(Lengths, length =>
    {
        var (tile, a, b) = (RandomMatrix(8, 8, 1), RandomMatrix(8, length, 2), RandomMatrix(8, length, 3));
        var (x, octets) = (RandomMatrix(length, 4, 4), RandomMatrix(8, 4, 5));
        fixed (double* t = Values(tile), left = Values(a), right = Values(b), columns = Values(x), images = Values(octets))
        {
            var expected = tile - a * b.Transpose();
            Form(width).SubtractProduct(t, left, right, length);
            Near(expected, tile, 1e-14);

            expected = a - tile * b;
            Form(width).SubtractCombinations(left, t, right, length);
            Near(expected, a, 1e-14);

            Form(width).Images(images, right, columns, columns + length, columns + 2 * length, columns + 3 * length, length);
            Near(b * x, octets, 1e-14);
        }
    });

    [Theory]
    [MemberData(nameof(Widths))]
    public void Products_with_vectors_agree_with_MathNet(int width) => Assert.All(Lengths, length =>
    {
        var (strip, octet) = (RandomMatrix(8, 2 * length, 1), RandomMatrix(8, 1, 2));
        var (x, y) = (RandomMatrix(2 * length, 1, 3), RandomMatrix(2 * length, 1, 4));
        fixed (double* s = Values(strip), o = Values(octet), first = Values(x), second = Values(y))
        {
            var expected = octet - strip * x;
            Form(width).SubtractImage(o, s, first, 2 * length);
            Near(expected, octet, 1e-14);

            // The others get half of the vector, and must leave the rest alone.
            Matrix<double> Half(Matrix<double> vector) => vector.MapIndexed((row, _, value) => row < length ? value : 0);
            expected = x - Half(strip.Transpose() * octet);
            Form(width).SubtractTransposedImage(first, s, o, length);
            Near(expected, x, 1e-14);

            Near(Half(x).Column(0) * y.Column(0), Form(width).Dot(first, second, length), 1e-14 * x.L2Norm() * y.L2Norm());

            expected = y + 0.3 * Half(x);
            Form(width).Combine(second, second, 0.3, first, length);
            Near(expected, y, 1e-14);

            expected = y + Half(x).MapIndexed((row, _, value) => value * Values(strip)[row]);
            Form(width).AddProduct(second, first, s, length);
            Near(expected, y, 1e-14);
        }
    });

    [Theory]
    [MemberData(nameof(Widths))]
    public void Triangles_agree_with_MathNet(int width)
    {
        var (root, tile) = (RandomMatrix(8, 20, 1), RandomMatrix(8, 8, 2));
        var triangle = root * root.Transpose();
        var l = triangle.Cholesky().Factor;
        fixed (double* factor = Values(triangle), t = Values(tile))
        {
            Assert.Equal(0, Form(width).Factorize(factor, 0));
            Near(l.MapIndexed((i, j, value) => i == j ? 1 / value : value), triangle.LowerTriangle(), 1e-14);

            var expected = tile * l.Inverse().Transpose();
            Form(width).DivideByTranspose(t, factor);
            Near(expected, tile, 1e-14);

            expected = tile * l.Inverse();
            Form(width).Divide(t, factor);
            Near(expected, tile, 1e-14);
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void A_dependent_column_is_counted_and_becomes_zero(int width)
    {
        var root = RandomMatrix(8, 20, 1);
        root.SetRow(5, root.Row(1) - root.Row(3));
        var triangle = root * root.Transpose();
        var l = triangle.RemoveRow(5).RemoveColumn(5).Cholesky().Factor;
        fixed (double* factor = Values(triangle))
            Assert.Equal(1, Form(width).Factorize(factor, 1e-12));
        Assert.Equal(0, triangle.LowerTriangle().Column(5).L1Norm());
        Near(l.StrictlyLowerTriangle(), triangle.RemoveRow(5).RemoveColumn(5).StrictlyLowerTriangle(), 1e-14);
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void Stencils_agree_with_MathNet(int width) => Assert.All(Lengths, length =>
    {
        const int Margin = 16;
        int[] offsets = [5, 4, 1];
        var (size, matrix) = ((length + 7) / 8 * 8, Matrix<double>.Build.Dense(length, length));
        var (entries, bands) = (RandomMatrix(length, 4, 1), new double[Margin + offsets.Length * size]);
        matrix.SetDiagonal(entries.Column(3));
        foreach (var (k, offset) in offsets.Index())
        {
            for (var n = 0; n + offset < length; n++)
                matrix[n, n + offset] = matrix[n + offset, n] = bands[Margin + k * size + n] = entries[n, k];
        }
        var (x, y) = (RandomMatrix(8, length, 2), Matrix<double>.Build.Dense(8, size, 1));
        double[] strip = [.. new double[8 * Margin], .. Values(x), .. new double[8 * Margin]], image = new double[size];
        double[] vector = [.. new double[Margin], .. x.Row(0), .. new double[Margin]];
        double[] sums = [.. matrix.RowSums(), .. new double[8]];
        fixed (double* b = bands, r = sums, s = strip, v = vector, images = Values(y), one = image)
        fixed (int* steps = offsets)
        {
            var view =
                new StencilView { Bands = b + Margin, RowSums = r, Offsets = steps, BandCount = offsets.Length, Size = size };
            Form(width).ApplyToStrip(images, -2, s + 8 * Margin, view);
            Form(width).ApplyToVector(one, v + Margin, view);
        }
        Near(1 - 2 * x * matrix, y.SubMatrix(0, 8, 0, length), 1e-14);
        Near(matrix * x.Row(0), Vector<double>.Build.Dense(image[..length]), 1e-14);
    });

    [Theory]
    [MemberData(nameof(Widths))]
    public void Each_lane_of_a_batch_agrees_with_MathNet(int width) => Assert.All(Lengths, length =>
    {
        var lanes = Form(width).Lanes;
        var (x, y, dots) = (RandomMatrix(lanes, length, 1), RandomMatrix(lanes, length, 2), RandomMatrix(lanes, 1, 3));
        fixed (double* first = Values(x), second = Values(y), d = Values(dots))
        {
            Form(width).LaneDots(d, first, second, length);
            Near(x.PointwiseMultiply(y).RowSums(), dots.Column(0), 1e-14);

            var expected = y - x.MapIndexed((lane, _, value) => dots[lane, 0] * value);
            Form(width).SubtractLaneMultiples(second, d, first, length);
            Near(expected, y, 1e-14);
        }
    });

    [Theory]
    [MemberData(nameof(Widths))]
    public void A_batch_solves_each_lanes_own_system(int width) => Assert.All(Lengths[..^1], size =>
    {
        var lanes = Form(width).Lanes;
        var matrices = Enumerable.Range(0, lanes).Select(lane => RandomMatrix(size, 3 * size, lane))
            .Select(root => root * root.Transpose()).ToArray();
        // One supernode holds every column, and a last row of zeros pads it.
        int[] rows = [.. Enumerable.Range(0, size), size, size, size];
        var node = new Supernode(0, size, rows, [.. rows.Select(row => row * size)]);
        var factor = Matrix<double>.Build.Dense(lanes, size * (size + 1),
            (lane, n) => n < size * size ? matrices[lane][n / size, n % size] : 0);
        var (loads, x) = (RandomMatrix(lanes, size + 1, 9), RandomMatrix(lanes, size + 1, 9));
        fixed (double* l = Values(factor), solution = Values(x))
        {
            Form(width).Eliminate(l, node);
            Form(width).Forward(solution, l, node);
            Form(width).Backward(solution, l, node);
        }
        for (var lane = 0; lane < lanes; lane++)
            Near(matrices[lane].Cholesky().Solve(loads.Row(lane, 0, size)), x.Row(lane, 0, size), 1e-13);
    });

    private static Kernels Form(int width) =>
        width == 128 ? new Kernels<Lanes128>() : width == 256 ? new Kernels<Lanes256>() : new Kernels<Lanes512>();

    private static double[] Values(Matrix<double> matrix) => matrix.AsColumnMajorArray();
}
