using System.Runtime.Intrinsics;

namespace CemFunctional.Numerics;

/// <summary>One entry of one vector, or of several side by side. A loop that is generic in it gives each the same bits.</summary>
internal interface IEntry<T>
    where T : unmanaged, IEntry<T>
{
    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator *(T a, double factor);
}

/// <summary>An entry of one vector.</summary>
internal readonly struct Scalar(double value) : IEntry<Scalar>
{
    public double Value { get; } = value;

    public static Scalar operator +(Scalar a, Scalar b) => new(a.Value + b.Value);

    public static Scalar operator -(Scalar a, Scalar b) => new(a.Value - b.Value);

    public static Scalar operator *(Scalar a, Scalar b) => new(a.Value * b.Value);

    public static Scalar operator *(Scalar a, double factor) => new(a.Value * factor);
}

/// <summary>An entry of eight vectors.</summary>
internal readonly struct Octet(Vector256<double> low, Vector256<double> high) : IEntry<Octet>
{
    private readonly Vector256<double> low = low, high = high;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Octet operator +(Octet a, Octet b) => new(a.low + b.low, a.high + b.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Octet operator -(Octet a, Octet b) => new(a.low - b.low, a.high - b.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Octet operator *(Octet a, Octet b) => new(a.low * b.low, a.high * b.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Octet operator *(Octet a, double factor) => new(a.low * factor, a.high * factor);
}
