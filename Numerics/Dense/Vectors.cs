using System.Numerics;
using System.Runtime.InteropServices;

namespace CemFunctional.Numerics;

/// <summary>Checked entries to the vector kernels.</summary>
internal static unsafe class Vectors
{
    public static double[] Zeros(int length) => Pages.Allocate<double>(length, zeroed: true);

    /// <summary>For a vector that is written before it is read.</summary>
    public static double[] Unset(int length) => Unset<double>(length);

    /// <inheritdoc cref="Unset(int)"/>
    public static T[] Unset<T>(int length)
        where T : unmanaged
    {
        Memory.MakeRoom((long)sizeof(T) * length);
        return Pages.Allocate<T>(length, zeroed: false);
    }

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
    public static void AddMultiple(Span<double> y, double factor, ReadOnlySpan<double> x) => Combine(y, y[..x.Length], factor, x);

    /// <summary>x = factor·x.</summary>
    public static void Scale(Span<double> x, double factor)
    {
        fixed (double* values = x)
            Kernels.Best.Scale(values, factor, x.Length);
    }

    /// <summary>Adds a constant to every entry.</summary>
    public static void Shift(Span<double> x, double constant)
    {
        foreach (ref var value in x)
            value += constant;
    }

    /// <summary>y = a·b, entry by entry. y may be a or b.</summary>
    public static void Multiply(Span<double> y, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        fixed (double* to = y[..a.Length], first = a, second = b[..a.Length])
            Kernels.Best.Multiply(to, first, second, a.Length);
    }

    /// <summary>y = a + factor·b. y may be a or b.</summary>
    public static void Combine(Span<double> y, ReadOnlySpan<double> a, double factor, ReadOnlySpan<double> b)
    {
        fixed (double* to = y[..a.Length], first = a, second = b[..a.Length])
            Kernels.Best.Combine(to, first, factor, second, a.Length);
    }

    /// <summary>y += a·b, entry by entry.</summary>
    public static void AddProduct(Span<double> y, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        fixed (double* to = y[..a.Length], first = a, second = b[..a.Length])
            Kernels.Best.AddProduct(to, first, second, a.Length);
    }

    /// <summary>Two conductances in series. It divides first, since the product alone could overflow.</summary>
    public static double InSeries(double a, double b) => a > 0 ? a / (a + b) * b : 0;

    /// <summary>The same entry by entry, in place of a.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void InSeries(Span<double> a, ReadOnlySpan<double> b)
    {
        var first = MemoryMarshal.Cast<double, Vector<double>>(a[..b.Length]);
        var second = MemoryMarshal.Cast<double, Vector<double>>(b);
        for (var n = 0; n < first.Length; n++)
        {
            var isOpen = Vector.GreaterThan<double>(first[n], Vector<double>.Zero);
            first[n] = isOpen & (first[n] / (first[n] + second[n]) * second[n]);
        }
        for (var n = first.Length * Vector<double>.Count; n < b.Length; n++)
            a[n] = InSeries(a[n], b[n]);
    }

    /// <summary>Σ x²/divisors.</summary>
    public static double SquareOver(ReadOnlySpan<double> divisors, ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        for (var n = 0; n < x.Length; n++)
            sum += x[n] / divisors[n] * x[n];
        return sum;
    }

    /// <summary>Σ weights·x².</summary>
    public static double WeightedSquare(ReadOnlySpan<double> weights, ReadOnlySpan<double> x)
    {
        using var scratch = Arena.Scratch();
        var weighted = scratch.TakeUnset(x.Length);
        Multiply(weighted, x, weights);
        return Dot(weighted, x);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Sum(ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        foreach (var value in x)
            sum += value;
        return sum;
    }

    /// <summary>Σ|x|.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double SumOfSizes(ReadOnlySpan<double> x)
    {
        var sum = 0.0;
        foreach (var value in x)
            sum += Math.Abs(value);
        return sum;
    }

    /// <summary>Infinite if no entry is positive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double SmallestPositive(ReadOnlySpan<double> x)
    {
        var smallest = double.PositiveInfinity;
        foreach (var value in x)
            smallest = value > 0 && value < smallest ? value : smallest;
        return smallest;
    }

    public static bool AreZero(ReadOnlySpan<double> x) => !MemoryMarshal.Cast<double, long>(x).ContainsAnyExcept(0);

    /// <summary>The largest absolute value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Largest(ReadOnlySpan<double> values)
    {
        var largest = 0.0;
        foreach (var value in values)
            largest = double.MaxNative(largest, Math.Abs(value));
        return largest;
    }
}
