using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace CemFunctional.Numerics;

/// <summary>The AVX-512 form.</summary>
internal readonly unsafe struct Lanes512(Vector512<double> lanes) : ILanes<Lanes512>
{
    private readonly Vector512<double> lanes = lanes;

    public static int Count => 8;

    public static Lanes512 Load(double* from) => new(Vector512.Load(from));

    public static Lanes512 Fill(double value) => new(Vector512.Create(value));

    public static Lanes512 operator +(Lanes512 a, Lanes512 b) => new(a.lanes + b.lanes);

    public static Lanes512 operator -(Lanes512 a, Lanes512 b) => new(a.lanes - b.lanes);

    public static Lanes512 operator *(Lanes512 a, Lanes512 b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractSums(double* from, Lanes512 a, Lanes512 b, Lanes512 c, Lanes512 d) =>
        Lanes256.SubtractSums(from, a.Folded(), b.Folded(), c.Folded(), d.Folded());

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes512 PlusProduct(Lanes512 a, Lanes512 b) => new(Vector512.MultiplyAddEstimate(a.lanes, b.lanes, lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes512 MinusProduct(Lanes512 a, Lanes512 b) =>
        new(Avx512F.IsSupported ? Avx512F.FusedMultiplyAddNegated(a.lanes, b.lanes, lanes) : lanes - a.lanes * b.lanes);

    public Lanes512 InverseRoot() => new(Vector512<double>.One / Vector512.Sqrt(lanes));

    public void Store(double* to) => lanes.Store(to);

    public double Sum() => Vector512.Sum(lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lanes256 Folded() => new(lanes.GetLower() + lanes.GetUpper());
}
