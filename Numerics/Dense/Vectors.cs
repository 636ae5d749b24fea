using System.Runtime.InteropServices;

namespace CemFunctional.Numerics;

/// <summary>Checked entries to the vector kernels.</summary>
internal static unsafe class Vectors
{
    public static double[] Zeros(int length) => Pages.Allocate(length, zeroed: true);

    /// <summary>For a vector that is written before it is read.</summary>
    public static double[] Unset(int length) => Pages.Allocate(length, zeroed: false);

    /// <summary>Many zero vectors that live and die together, which is cheaper than one by one.</summary>
    public static ArraySegment<double>[] Zeros(int[] lengths, Workers workers)
    {
        var arena = new Arena();
        return workers.Map(lengths.Length, n => arena.Take(lengths[n]));
    }

    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        fixed (double* first = x, second = y[..x.Length])
            return Kernels.Best.Dot(first, second, x.Length);
    }

    /// <summary>y += factor·x.</summary>
    public static void AddMultiple(Span<double> y, double factor, ReadOnlySpan<double> x)
    {
        fixed (double* to = y[..x.Length], from = x)
            Kernels.Best.AddMultiple(to, factor, from, x.Length);
    }

    /// <summary>y += a·b, entry by entry.</summary>
    public static void AddProduct(Span<double> y, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        fixed (double* to = y[..a.Length], first = a, second = b[..a.Length])
            Kernels.Best.AddProduct(to, first, second, a.Length);
    }

    /// <summary>Σ weights·x².</summary>
    public static double WeightedSquare(ReadOnlySpan<double> weights, ReadOnlySpan<double> x)
    {
        using var scratch = Arena.Scratch();
        var weighted = scratch.Take(x.Length);
        AddProduct(weighted, x, weights);
        return Dot(weighted, x);
    }

    public static double Sum(ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        foreach (var value in x)
            sum += value;
        return sum;
    }

    public static bool AreZero(ReadOnlySpan<double> x) => !MemoryMarshal.Cast<double, long>(x).ContainsAnyExcept(0);
}
