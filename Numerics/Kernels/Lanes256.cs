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
    public Lanes256 PlusProduct(Lanes256 a, Lanes256 b) => new(Vector256.MultiplyAddEstimate(a.lanes, b.lanes, lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes256 MinusProduct(Lanes256 a, Lanes256 b) =>
        new(Fma.IsSupported ? Fma.MultiplyAddNegated(a.lanes, b.lanes, lanes) : lanes - a.lanes * b.lanes);

    public Lanes256 InverseRoot() => new(Vector256<double>.One / Vector256.Sqrt(lanes));

    public void Store(double* to) => lanes.Store(to);

    public double Sum() => Vector256.Sum(lanes);
}
