using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CemFunctional;

/// <summary>The terms ∫σ[v][w] − ∫{κ∇v·n}[w] − ∫{κ∇w·n}[v] on one face of a cell. The penalty is σ times the area.</summary>
/// <remarks>A cell's <i>trace</i> is its nodes on the face, and its <i>ring</i> those on the opposite face.</remarks>
internal readonly record struct CellFace(HalfFace Own, HalfFace Other, double Penalty)
{
    /// <summary>∫vw on a unit square: [2 1; 1 2]/6 along each axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector256<double> Mass(Vector256<double> v)
    {
        v += v + Vector256.Shuffle(v, Vector256.Create(1L, 0, 3, 2));
        return (v + v + Vector256.Shuffle(v, Vector256.Create(2L, 3, 0, 1))) * (1.0 / 36);
    }

    /// <summary>Some faces' part of a(v,v). Unless they are cuts, there is zero beyond them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Energy(CellFace[] faces, double[] v, bool isCut)
    {
        Vector256<double> sum = default;
        foreach (ref var face in faces.AsSpan())
        {
            var jump = isCut ? face.Own.Trace.Of(v) - face.Other.Trace.Of(v) : face.Own.Trace.Of(v);
            var flux = isCut ? face.Own.Flux(v) - face.Other.Flux(v) : face.Own.Flux(v);
            sum += Mass(jump) * (face.Penalty * jump - 2.0 * flux);
        }

        return Vector256.Sum(sum);
    }
}

/// <summary>One cell's part. The weight is κ·area/width, times the cell's share of the mean flux.</summary>
internal readonly record struct HalfFace(Corners Trace, Corners Ring, double Weight)
{
    /// <summary>The face on one side of an active cell, with the flux through some area.</summary>
    public static HalfFace Of(Medium medium, NodeLayout layout, GridIndex cell, Side side, double area)
    {
        var (axis, nodes) = (side.Normal(), layout.Nodes);
        var lattice = nodes.Lattice;
        var along = lattice.Stride(axis == 0 ? 1 : 0);
        var up = lattice.Z == 1 ? 0 : lattice.Stride(axis == 2 ? 1 : 2);
        Corners At(int place) => new(nodes[place], nodes[place + along], nodes[place + up], nodes[place + up + along]);
        var lower = lattice.Number(layout.FirstPlace(cell));
        var upper = lower + lattice.Stride(axis);
        var permeability = medium.Permeability((Axis)axis)[medium.Grid.Shape.Number(cell)];
        var weight = area * permeability / medium.Grid.Widths((Axis)axis)[cell[axis]];
        return side.IsUpper() ? new(At(upper), At(lower), weight) : new(At(lower), At(upper), weight);
    }

    /// <summary>The face of a cell that has one node. It has no flux terms.</summary>
    public static HalfFace Of(int node) => new(new(node, node, node, node), new(node, node, node, node), Weight: 0);

    /// <summary>Adds an outward flux to y, and what that rounds off and the symmetry term of a jump to the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Span<double> y, Span<double> rest, Vector256<double> flux, Vector256<double> jump)
    {
        Trace.AddExactly(y, rest, flux);
        AddSymmetryTerm(rest, jump);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Flux(double[] u) => Weight * (Trace.Of(u) - Ring.Of(u));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddSymmetryTerm(Span<double> y, Vector256<double> jump)
    {
        Trace.Add(y, -Weight * jump);
        Ring.Add(y, Weight * jump);
    }
}

/// <summary>The nodes at a face's corners. In 2D its upper corners are its lower ones again.</summary>
internal readonly record struct Corners(int A, int B, int C, int D)
{
    public int this[int corner] => corner switch { 0 => A, 1 => B, 2 => C, _ => D };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector256<double> Of(double[] u) => Vector256.Create(u[A], u[B], u[C], u[D]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Span<double> y, Vector256<double> values)
    {
        y[A] += values[0];
        y[B] += values[1];
        y[C] += values[2];
        y[D] += values[3];
    }

    /// <summary>Adds to y, and puts what that rounds off in the rest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddExactly(Span<double> y, Span<double> rest, Vector256<double> values)
    {
        rest[A] += TwoSum(ref y[A], values[0]);
        rest[B] += TwoSum(ref y[B], values[1]);
        rest[C] += TwoSum(ref y[C], values[2]);
        rest[D] += TwoSum(ref y[D], values[3]);
    }

    // Knuth's: it returns the exact error of the addition.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double TwoSum(ref double sum, double term)
    {
        var before = sum;
        sum = before + term;
        var taken = sum - before;
        return (before - (sum - taken)) + (term - taken);
    }
}
