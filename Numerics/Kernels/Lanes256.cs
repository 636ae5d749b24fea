using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace CemFunctional.Numerics;

/// <summary>The AVX2 form.</summary>
internal readonly unsafe struct Lanes256(Vector256<double> lanes) : ILanes<Lanes256>
{
    private readonly Vector256<double> lanes = lanes;

    public static int Count => 4;

    public static Lanes256 Load(double* from) => new(Vector256.Load(from));

    public static Lanes256 Fill(double value) => new(Vector256.Create(value));

    public static Lanes256 operator +(Lanes256 a, Lanes256 b) => new(a.lanes + b.lanes);

    public static Lanes256 operator -(Lanes256 a, Lanes256 b) => new(a.lanes - b.lanes);

    public static Lanes256 operator *(Lanes256 a, Lanes256 b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractSums(double* from, Lanes256 a, Lanes256 b, Lanes256 c, Lanes256 d)
    {
        if (!Avx.IsSupported)
        {
            (Vector256.Load(from) - Vector256.Create(a.Sum(), b.Sum(), c.Sum(), d.Sum())).Store(from);
            return;
        }
        var first = Avx.UnpackLow(a.lanes, b.lanes) + Avx.UnpackHigh(a.lanes, b.lanes);
        var second = Avx.UnpackLow(c.lanes, d.lanes) + Avx.UnpackHigh(c.lanes, d.lanes);
        (Vector256.Load(from) - (Avx.Permute2x128(first, second, 0x21) + Avx.Blend(first, second, 0b1100))).Store(from);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes256 PlusProduct(Lanes256 a, Lanes256 b) => new(Vector256.MultiplyAddEstimate(a.lanes, b.lanes, lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes256 MinusProduct(Lanes256 a, Lanes256 b) =>
        new(Fma.IsSupported ? Fma.MultiplyAddNegated(a.lanes, b.lanes, lanes) : lanes - a.lanes * b.lanes);

    public Lanes256 InverseRoot() => new(Vector256<double>.One / Vector256.Sqrt(lanes));

    public void Store(double* to) => lanes.Store(to);

    public double Sum() => Vector256.Sum(lanes);
}
