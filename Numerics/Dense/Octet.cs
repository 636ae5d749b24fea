using System.Numerics;
using System.Runtime.Intrinsics;

namespace CemFunctional.Numerics;

/// <summary>One row of a panel of eight vectors. A loop that is generic in its number serves one and eight.</summary>
internal readonly struct Octet(Vector256<double> low, Vector256<double> high)
    : IAdditionOperators<Octet, Octet, Octet>, IMultiplyOperators<Octet, double, Octet>
{
    private readonly Vector256<double> low = low, high = high;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Octet operator +(Octet a, Octet b) => new(a.low + b.low, a.high + b.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Octet operator -(Octet a, Octet b) => new(a.low - b.low, a.high - b.high);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Octet operator *(Octet a, double factor) => new(a.low * factor, a.high * factor);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Octet PlusMultiple(Octet other, double factor)
    {
        var factors = Vector256.Create(factor);
        return new(
            Vector256.MultiplyAddEstimate(other.low, factors, low), Vector256.MultiplyAddEstimate(other.high, factors, high));
    }
}
