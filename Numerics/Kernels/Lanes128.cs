using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace CemFunctional.Numerics;

/// <summary>The portable form: SSE on x86, NEON on Arm.</summary>
internal readonly unsafe struct Lanes128(Vector128<double> lanes) : ILanes<Lanes128>
{
    private readonly Vector128<double> lanes = lanes;

    public static int Count => 2;

    public static Lanes128 Load(double* from) => new(Vector128.Load(from));

    public static Lanes128 Fill(double value) => new(Vector128.Create(value));

    public static Lanes128 operator +(Lanes128 a, Lanes128 b) => new(a.lanes + b.lanes);

    public static Lanes128 operator -(Lanes128 a, Lanes128 b) => new(a.lanes - b.lanes);

    public static Lanes128 operator *(Lanes128 a, Lanes128 b) => new(a.lanes * b.lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SubtractSums(double* from, Lanes128 a, Lanes128 b, Lanes128 c, Lanes128 d)
    {
        (Vector128.Load(from) - Vector128.Create(a.Sum(), b.Sum())).Store(from);
        (Vector128.Load(from + 2) - Vector128.Create(c.Sum(), d.Sum())).Store(from + 2);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes128 PlusProduct(Lanes128 a, Lanes128 b) => new(Vector128.MultiplyAddEstimate(a.lanes, b.lanes, lanes));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes128 MinusProduct(Lanes128 a, Lanes128 b) =>
        new(Fma.IsSupported ? Fma.MultiplyAddNegated(a.lanes, b.lanes, lanes) : lanes - a.lanes * b.lanes);

    public Lanes128 InverseRoot() => new(Vector128<double>.One / Vector128.Sqrt(lanes));

    public void Store(double* to) => lanes.Store(to);

    public double Sum() => Vector128.Sum(lanes);
}
