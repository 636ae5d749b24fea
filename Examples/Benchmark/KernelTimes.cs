using System.Diagnostics;
using System.Runtime.InteropServices;
using CemFunctional.Numerics;

namespace Benchmark;

/// <summary>
/// Our product and Cholesky beside OpenBLAS's, on one thread. Each has its matrices in the layout that it works in.
/// </summary>
internal static unsafe partial class KernelTimes
{
    private const int N = 256, ColumnMajor = 102, Plain = 111, Transposed = 112;

    public static void Print()
    {
        var (arena, random) = (new Arena(), new Random(1));
        var (a, b, c, matrix) = (arena.Take(N * N), arena.Take(N * N), arena.Take(N * N), arena.Take(N * N));
        var (strips, factor) = (Envelope.Dense(N, arena), Envelope.Dense(N, arena));
        for (var i = 0; i < N; i++)
        {
            for (var j = 0; j < N; j++)
                (a[i * N + j], b[i * N + j]) = (random.NextDouble(), random.NextDouble());
            for (var j = 0; j <= i; j++)
                matrix[j * N + i] = strips[i, j] = i == j ? N : random.NextDouble();
        }
        double productWork = 2.0 * N * N * N, choleskyWork = N * N * N / 3.0;
        (string Name, Func<double> Speed)[] kernels =
        [
            ("product", () => Speed(productWork, () => Product(a, b, c))),
            ("OpenBLAS product",
                () => Speed(productWork, () => Gemm(ColumnMajor, Plain, Transposed, N, N, N, -1, a, N, b, N, 1, c, N))),
            ("Cholesky",
                () => Speed(choleskyWork, () => factor.Factorize(0, null, new(1)), () => strips.Values.CopyTo(factor.Values))),
            ("OpenBLAS Cholesky", () => Speed(choleskyWork, () => Potrf((byte)'L', N, c, N, out _), () => matrix.CopyTo(c))),
        ];
        // They take turns, so that a busy spell on the machine falls on all alike.
        var speeds = Enumerable.Range(0, 101).SelectMany(_ => kernels).Select(kernel => (kernel.Name, Speed: kernel.Speed()))
            .GroupBy(run => run.Name, run => run.Speed).ToDictionary(runs => runs.Key, runs => runs.Order().ElementAt(50));
        speeds["bits"] = 64 * Kernels.Best.Lanes;
        Console.WriteLine(System.Text.Json.JsonSerializer.Serialize(speeds));
    }

    // C −= A·Bᵀ.
    private static void Product(Span<double> a, Span<double> b, Span<double> c)
    {
        fixed (double* left = a, right = b, result = c)
        {
            for (var group = 0; group < N; group += 128)
            {
                for (var j = 0; j < N; j += 8)
                {
                    for (var i = group; i < group + 128; i += 8)
                        Kernels.Best.SubtractProduct(result + i * N + 8 * j, left + i * N, right + j * N, N);
                }
            }
        }
    }

    // The median of a few runs, in GFLOP/s.
    private static double Speed(double operations, Action run, Action? prepare = null) => Enumerable.Range(0, 9).Select(_ =>
    {
        prepare?.Invoke();
        var start = Stopwatch.GetTimestamp();
        run();
        return operations * Stopwatch.Frequency / (Stopwatch.GetTimestamp() - start) / 1e9;
    }).Order().ElementAt(4);

    [LibraryImport("libopenblas.so.0", EntryPoint = "cblas_dgemm")]
    private static partial void Gemm(int order, int formOfA, int formOfB, int m, int n, int k, double alpha,
        Span<double> a, int strideOfA, Span<double> b, int strideOfB, double beta, Span<double> c, int strideOfC);

    [LibraryImport("libopenblas.so.0", EntryPoint = "dpotrf_")]
    private static partial void Potrf(in byte triangle, in int n, Span<double> a, in int stride, out int info);
}
