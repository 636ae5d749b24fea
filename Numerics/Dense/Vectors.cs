using System.Runtime.InteropServices;

namespace CemFunctional.Numerics;

/// <summary>Checked entries to the vector kernels.</summary>
internal static unsafe class Vectors
{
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
