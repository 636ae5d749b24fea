using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>The faces between blocks on the whole grid, with an entry for each face between two active cells.</summary>
internal sealed class CellFaces
{
    private readonly Numbering nodes;

    // The cuts between blocks, in groups whose members share no node.
    private readonly CellFace[][][] cuts;

    public CellFaces(DgDiffusion diffusion)
    {
        nodes = diffusion.Layout.Nodes;
        var blocks = diffusion.Layout.Coarse.Whole.Box;
        CellFace[] Above(int axis, int layer) => On(diffusion, blocks.Between(axis, layer, layer + 1), axis);
        CellFace[][] Cuts(int axis, int parity) =>
            nodes.Workers.Map((blocks.High[axis] - parity) / 2, n => Above(axis, 2 * n + parity));
        cuts = [.. Enumerable.Range(0, 2 * diffusion.Medium.Grid.Dimension).Select(group => Cuts(group / 2, group % 2))];
    }

    /// <summary>Their edges in L. The trapezoidal rule gives each corner a quarter of the penalty.</summary>
    public FarEdge[] Edges()
    {
        var edges = new List<FarEdge>();
        foreach (var cut in cuts.SelectMany(group => group))
        {
            foreach (var (own, other, penalty) in cut)
            {
                for (var corner = 0; corner < 4; corner++)
                    edges.Add(new(nodes.AddressOf(own.Trace[corner]), nodes.AddressOf(other.Trace[corner]), penalty / 4));
            }
        }

        return [.. edges];
    }

    /// <summary>Their part of a(v,v).</summary>
    public double Energy(double[] v) =>
        cuts.Sum(group => Vectors.Sum(nodes.Workers.Map(group.Length, n => CellFace.Energy(group[n], v, isCut: true))));

    /// <remarks>
    /// A block's penalty can send huge fluxes through a node in tight rock, where they cancel. Their round-off would act as a
    /// source there, and hide an error from the bound. So they are summed with compensation.
    /// </remarks>
    public void AddTerms(double[] y, double[] u)
    {
        if (Array.TrueForAll(cuts, group => group is []))
            return;
        var rest = Vectors.Zeros(y.Length);
        foreach (var group in cuts)
            nodes.Workers.For(group.Length, n => AddCut(y, rest, u, group[n]));
        nodes.Combined(y, 1, rest, into: y);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddCut(Span<double> y, Span<double> rest, double[] u, CellFace[] faces)
    {
        foreach (ref var face in faces.AsSpan())
        {
            var jump = CellFace.Mass(face.Own.Trace.Of(u) - face.Other.Trace.Of(u));
            var flux = face.Penalty * jump - CellFace.Mass(face.Own.Flux(u) - face.Other.Flux(u));
            face.Own.Add(y, rest, flux, jump);
            face.Other.Add(y, rest, -flux, -jump);
        }
    }

    // Those on the upper side of some blocks.
    private static CellFace[] On(DgDiffusion diffusion, Box blocks, int axis)
    {
        var (medium, layout, side) = (diffusion.Medium, diffusion.Layout, Sides.Of(axis, upper: true));
        var faces = new List<CellFace>();
        foreach (var block in blocks)
        {
            var sigma = diffusion.Sigma(block, block.Moved(axis, 1), side);
            foreach (var cell in side.LayerOf(layout.Coarse.Cells(block)))
            {
                var (other, area) = (cell.Moved(axis, 1), medium.Grid.Area(cell, axis));
                if (!layout.IsFree(cell) || !layout.IsFree(other) || sigma == 0)
                    continue;
                var own = HalfFace.Of(medium, layout, cell, side, area / 2);
                faces.Add(new(own, HalfFace.Of(medium, layout, other, side.Opposite(), area / 2), sigma * area));
            }
        }

        return [.. faces];
    }
}
