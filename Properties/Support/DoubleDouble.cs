using System.Runtime.CompilerServices;

namespace CemFunctional.Properties;

/// <summary>A number of about 32 digits, as the unevaluated sum of two doubles.</summary>
internal readonly record struct DoubleDouble(double High, double Low)
{
    public static implicit operator DoubleDouble(double value) => new(value, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator +(DoubleDouble a, DoubleDouble b)
    {
        var sum = a.High + b.High;
        var ofSecond = sum - a.High;
        var lost = a.High - (sum - ofSecond) + (b.High - ofSecond);
        return Normalized(sum, lost + (a.Low + b.Low));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator -(DoubleDouble a, DoubleDouble b) => a + new DoubleDouble(-b.High, -b.Low);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static DoubleDouble operator *(DoubleDouble a, DoubleDouble b)
    {
        var product = a.High * b.High;
        var lost = Math.FusedMultiplyAdd(a.High, b.High, -product);
        return Normalized(product, lost + (a.High * b.Low + a.Low * b.High));
    }

    public static DoubleDouble operator /(DoubleDouble a, DoubleDouble b)
    {
        var rough = a.High / b.High;
        return Normalized(rough, (a - b * rough).High / b.High);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static DoubleDouble Normalized(double large, double small)
    {
        var sum = large + small;
        return new(sum, small - (sum - large));
    }
}
