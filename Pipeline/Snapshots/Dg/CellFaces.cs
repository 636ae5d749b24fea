using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CemFunctional;

/// <summary>The faces between blocks on the whole grid, with an entry for each face between two active cells.</summary>
internal sealed class CellFaces
{
    private readonly NodeLayout layout;
    private readonly Medium medium;
    private readonly double gamma;

    // The cuts between blocks, in groups whose members share no node.
    private readonly CellFace[][][] cuts;

    // For each axis, the cut from its last blocks to its first, if the sides are periodic.
    private readonly CellFace[][] wraps;

    // For each axis with cuts, the penalty in L from each node to its copy in the next block.
    private readonly Memo<double[]>[] penalties;

    public CellFaces(FineSystem fine, double gamma)
    {
        this.gamma = gamma;
        layout = fine.Layout;
        medium = fine.Medium;
        var blocks = layout.Coarse.Whole.Box;
        var axes = Enumerable.Range(0, medium.Grid.Dimension);
        CellFace[] Above(int axis, int layer) => On(blocks.Between(axis, layer, layer + 1), axis);
        CellFace[][] Cuts(int axis, int parity) =>
            layout.Nodes.Workers.Map((blocks.High[axis] - parity) / 2, n => Above(axis, 2 * n + parity));
        cuts = [.. Enumerable.Range(0, 2 * medium.Grid.Dimension).Select(group => Cuts(group / 2, group % 2))];
        wraps = fine.Conditions.IsPeriodic ? [.. axes.Select(axis => Above(axis, blocks.High[axis] - 1))] : [];
        penalties = [.. axes.Select(axis => new Memo<double[]>(() => Penalties(axis)))];
    }

    public bool IsEmpty => layout.Coarse.Blocks.Length == 1 && wraps is [];

    public double[] PenaltiesToNext(int axis) => penalties[axis].Value;

    /// <summary>The edges of L from the lower periodic sides to the upper.</summary>
    public List<WeightedEdge> Wraps()
    {
        var edges = new List<WeightedEdge>();
        foreach (var cut in wraps)
            ForEachCorner(cut, (upper, lower, penalty) => edges.Add(new(lower, upper, penalty)));
        return edges;
    }

    /// <summary>The nodes that penalties couple.</summary>
    public Classes Copies()
    {
        var sets = new DisjointSets(layout.Nodes.Count);
        foreach (var cut in cuts.SelectMany(group => group).Concat(wraps))
            ForEachCorner(cut, (node, other, _) => sets.Join(node, other));
        return new(sets);
    }

    /// <summary>The faces' part of a(v,v).</summary>
    public double Energy(double[] v) => wraps.Sum(cut => CellFace.Energy(cut, v, isCut: true))
        + cuts.Sum(group => Vectors.Sum(layout.Nodes.Workers.Map(group.Length, n => CellFace.Energy(group[n], v, isCut: true))));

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
            layout.Nodes.Workers.For(group.Length, n => AddCut(y, rest, u, group[n], givenJump: 0));
        layout.Nodes.Combined(y, 1, rest, into: y);
    }

    /// <summary>The same for the periodic sides, whose flows it enters.</summary>
    public void AddWraps(double[] y, double[] u, Point jumps, Outflow[] outflows)
    {
        if (wraps is [])
            return;
        var rest = Vectors.Zeros(y.Length);
        for (var axis = 0; axis < wraps.Length; axis++)
            Outflow.AddPeriodic(outflows, axis, AddCut(y, rest, u, wraps[axis], jumps[axis]), jumps[axis]);
        layout.Nodes.Combined(y, 1, rest, into: y);
    }

    // Returns the flow through the cut.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double AddCut(Span<double> y, Span<double> rest, double[] u, CellFace[] faces, double givenJump)
    {
        Vector256<double> flow = default;
        foreach (ref var face in faces.AsSpan())
        {
            var jump = CellFace.Mass(face.Own.Trace.Of(u) - face.Other.Trace.Of(u) - Vector256.Create(givenJump));
            var flux = face.Penalty * jump - CellFace.Mass(face.Own.Flux(u) - face.Other.Flux(u));
            face.Own.Trace.AddExactly(y, rest, flux);
            face.Other.Trace.AddExactly(y, rest, -flux);
            face.Own.AddSymmetryTerm(rest, jump);
            face.Other.AddSymmetryTerm(rest, -jump);
            flow += flux;
        }

        return Vector256.Sum(flow);
    }

    // The trapezoidal rule gives each corner a quarter of the penalty.
    private static void ForEachCorner(CellFace[] faces, Action<int, int, double> visit)
    {
        foreach (var (own, other, penalty) in faces)
        {
            for (var corner = 0; corner < 4; corner++)
                visit(own.Trace[corner], other.Trace[corner], penalty / 4);
        }
    }

    private double[] Penalties(int axis)
    {
        var sums = new double[layout.Nodes.Count];
        foreach (var cut in cuts[2 * axis].Concat(cuts[2 * axis + 1]))
            ForEachCorner(cut, (node, _, penalty) => sums[node] += penalty);
        return sums;
    }

    // Those on the upper side of some blocks. The first blocks follow the last.
    private CellFace[] On(Box blocks, int axis)
    {
        var (grid, coarse, side) = (medium.Grid, layout.Coarse, Sides.Of(axis, upper: true));
        var faces = new List<CellFace>();
        foreach (var block in blocks)
        {
            var beyond = coarse.Cells(block.With(axis, (block[axis] + 1) % coarse.Shape[axis]));
            var sigma = FaceIntegrals.Sigma(medium, coarse.Cells(block), beyond, side, gamma);
            foreach (var cell in side.LayerOf(coarse.Cells(block)))
            {
                var other = cell.With(axis, beyond.Low[axis]);
                if (!medium.IsActive(grid.Shape.Number(cell)) || !medium.IsActive(grid.Shape.Number(other)) || sigma == 0)
                    continue;
                var area = grid.Area(cell, axis);
                var own = HalfFace.Of(medium, layout, cell, side, area / 2);
                faces.Add(new(own, HalfFace.Of(medium, layout, other, side.Opposite(), area / 2), sigma * area));
            }
        }

        return [.. faces];
    }
}
