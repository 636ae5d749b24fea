using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CemFunctional;

/// <summary>
/// The terms of <see cref="DgFace"/> on the whole grid, with an entry for each face of an active cell that has any.
/// </summary>
internal sealed class CellFaces
{
    private readonly NodeLayout layout;
    private readonly Medium medium;
    private readonly double gamma;

    // The cuts between blocks, in groups whose members share no node; and the Dirichlet sides.
    private readonly CellFace[][][] cuts;
    private readonly (Side Side, CellFace[] Faces)[] sides;

    // For each axis with cuts, the penalty in L from each node to its copy in the next block.
    private readonly Memo<double[]>[] penalties;

    public CellFaces(Problem problem, NodeLayout layout, double gamma)
    {
        this.layout = layout;
        this.gamma = gamma;
        medium = problem.Medium;
        var blocks = layout.Coarse.Whole.Box;
        CellFace[][] Cuts(int axis, int parity) => layout.Nodes.Workers.Map((blocks.High[axis] - parity) / 2,
            n => On(blocks.Between(axis, 2 * n + parity, 2 * n + parity + 1), Sides.Of(axis, upper: true)));
        cuts = [.. Enumerable.Range(0, 2 * medium.Grid.Dimension).Select(group => Cuts(group / 2, group % 2))];
        sides = [.. problem.PressureSides.Select(side => (side, On(side.LayerOf(blocks), side)))];
        penalties = [.. Enumerable.Range(0, medium.Grid.Dimension).Select(axis => new Memo<double[]>(() => Penalties(axis)))];
        var terms = new List<SideTerm>();
        foreach (var (side, faces) in sides)
            ForEachCorner(faces, (node, _, penalty) => terms.Add(new(node, side, penalty)));
        SideTerms = [.. terms];
    }

    public SideTerm[] SideTerms { get; }

    public double[] PenaltiesToNext(int axis) => penalties[axis].Value;

    /// <summary>The nodes that penalties couple.</summary>
    public Classes Copies()
    {
        var sets = new DisjointSets(layout.Nodes.Count);
        foreach (var cut in cuts.SelectMany(group => group))
            ForEachCorner(cut, (node, other, _) => sets.Join(node, other));
        return new(sets);
    }

    /// <summary>The faces' part of a(v,v).</summary>
    public double Energy(double[] v) => sides.Sum(side => Energy(side.Faces, v, isCut: false))
        + cuts.Sum(group => Vectors.Sum(layout.Nodes.Workers.Map(group.Length, n => Energy(group[n], v, isCut: true))));

    /// <remarks>
    /// A block's penalty can send huge fluxes through a node in tight rock, where they cancel. Their round-off would act as a
    /// source there, and hide an error from the bound. So they are summed with compensation.
    /// </remarks>
    public void AddInnerTerms(double[] y, double[] u)
    {
        if (layout.Coarse.Blocks.Length == 1)
            return;
        var rest = Vectors.Zeros(y.Length);
        foreach (var group in cuts)
            layout.Nodes.Workers.For(group.Length, n => AddCut(y, rest, u, group[n]));
        layout.Nodes.For(run => Vectors.AddMultiple(y.AsSpan(run), 1, rest.AsSpan(run)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Outflow[] AddSideTerms(Span<double> y, double[] u, Func<Side, int, double> pressure)
    {
        var outflows = new Outflow[6];
        foreach (var (side, faces) in sides)
        {
            double flow = 0, work = 0;
            foreach (ref var face in faces.AsSpan())
            {
                var (a, b, c, d) = face.Own.Trace;
                var given = Vector256.Create(pressure(side, a), pressure(side, b), pressure(side, c), pressure(side, d));
                var jump = Mass(face.Own.Trace.Of(u) - given);
                var flux = face.Penalty * jump - Mass(face.Own.Flux(u));
                face.Own.Trace.Add(y, flux);
                face.Own.AddSymmetryTerm(y, jump);
                flow += Vector256.Sum(flux);
                work += Vector256.Sum(flux * given);
            }
            outflows[(int)side] = new(flow, work);
        }
        return outflows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddCut(Span<double> y, Span<double> rest, double[] u, CellFace[] faces)
    {
        foreach (ref var face in faces.AsSpan())
        {
            var jump = Mass(face.Own.Trace.Of(u) - face.Other.Trace.Of(u));
            var flux = face.Penalty * jump - Mass(face.Own.Flux(u) - face.Other.Flux(u));
            face.Own.Trace.AddExactly(y, rest, flux);
            face.Other.Trace.AddExactly(y, rest, -flux);
            face.Own.AddSymmetryTerm(rest, jump);
            face.Other.AddSymmetryTerm(rest, -jump);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Energy(CellFace[] faces, double[] v, bool isCut)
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

    // ∫vw on a unit square: [2 1; 1 2]/6 along each axis.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Mass(Vector256<double> v)
    {
        v += v + Vector256.Shuffle(v, Vector256.Create(1L, 0, 3, 2));
        return (v + v + Vector256.Shuffle(v, Vector256.Create(2L, 3, 0, 1))) * (1.0 / 36);
    }

    // The trapezoidal rule gives each corner a quarter of the penalty.
    private static void ForEachCorner(CellFace[] faces, Action<int, int, double> visit)
    {
        foreach (var (own, other, penalty) in faces)
        {
            visit(own.Trace.A, other.Trace.A, penalty / 4);
            visit(own.Trace.B, other.Trace.B, penalty / 4);
            visit(own.Trace.C, other.Trace.C, penalty / 4);
            visit(own.Trace.D, other.Trace.D, penalty / 4);
        }
    }

    private double[] Penalties(int axis)
    {
        var sums = new double[layout.Nodes.Count];
        foreach (var cut in cuts[2 * axis].Concat(cuts[2 * axis + 1]))
            ForEachCorner(cut, (node, _, penalty) => sums[node] += penalty);
        return sums;
    }

    // Those on one side of some blocks.
    private CellFace[] On(Box blocks, Side side)
    {
        var (grid, coarse, axis) = (medium.Grid, layout.Coarse, side.Normal());
        var faces = new List<CellFace>();
        foreach (var block in blocks)
        {
            var beyond = block.Moved(axis, side.Outward());
            var isInner = coarse.Shape.Holds(beyond);
            var sigma = FaceIntegrals.Sigma(medium, coarse.Cells(block), isInner ? coarse.Cells(beyond) : null, side, gamma);
            foreach (var cell in side.LayerOf(coarse.Cells(block)))
            {
                var other = isInner ? cell.Moved(axis, side.Outward()) : cell;
                if (!medium.IsActive(grid.Shape.Number(cell)) || !medium.IsActive(grid.Shape.Number(other)) || sigma == 0)
                    continue;
                var area = grid.Volume(cell) / grid.Widths((Axis)axis)[cell[axis]];
                var shareOfMean = isInner ? 0.5 : 1;
                var own = Half(cell, side, shareOfMean * area);
                faces.Add(new(own, isInner ? Half(other, side.Opposite(), shareOfMean * area) : default, sigma * area));
            }
        }
        return [.. faces];
    }

    // In 2D a face's upper corners are its lower ones again.
    private HalfFace Half(GridIndex cell, Side side, double area)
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

    // The penalty is σ times the area.
    private readonly record struct CellFace(HalfFace Own, HalfFace Other, double Penalty);

    // One cell's part. The weight is κ·area/width, times the cell's share of the mean flux.
    private readonly record struct HalfFace(Corners Trace, Corners Ring, double Weight)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Vector256<double> Flux(double[] u) => Weight * (Trace.Of(u) - Ring.Of(u));

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void AddSymmetryTerm(Span<double> y, Vector256<double> jump)
        {
            Trace.Add(y, -Weight * jump);
            Ring.Add(y, Weight * jump);
        }
    }

    private readonly record struct Corners(int A, int B, int C, int D)
    {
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
}
