using System.Collections.Concurrent;

namespace CemFunctional.Numerics;

/// <summary>Which nodes a stencil joins each node to.</summary>
internal enum Reach
{
    /// <summary>All that share a cell with it: 8 in 2D and 26 in 3D.</summary>
    Cells,

    /// <summary>Its neighbours along the axes.</summary>
    Axes,

    /// <summary>None: the matrix is diagonal.</summary>
    None,
}

/// <summary>What all stencils of one reach on lattices of one shape have in common.</summary>
internal sealed class StencilPattern
{
    private static readonly ConcurrentDictionary<object, StencilPattern>[] Known = [new(), new(), new()];

    private readonly int[]?[] edges = new int[6][];

    private StencilPattern(GridIndex shape, Reach reach)
    {
        (Shape, Size) = (shape, shape.Count);
        Axes = Array.FindAll([0, 1, 2], axis => shape[axis] > 1);
        var corners = Box.Corners(shape).ToArray();
        Corners = new int[corners.Length];
        var steps = new List<GridIndex>();
        for (var a = 0; a < corners.Length; a++)
        {
            Corners[a] = shape.Number(corners[a]);
            for (var b = 0; b < a; b++)
            {
                var step = corners[a].Minus(corners[b]);
                var length = Math.Abs(step.X) + Math.Abs(step.Y) + Math.Abs(step.Z);
                var isReached = reach == Reach.Cells || (reach == Reach.Axes && length == 1);
                if (isReached && !steps.Contains(step))
                    steps.Insert(steps.FindLastIndex(other => shape.Number(other) >= shape.Number(step)) + 1, step);
            }
        }
        Steps = [.. steps];
        Offsets = Array.ConvertAll(Steps, shape.Number);
        Margin = Offsets.Length > 0 ? Offsets[0] : 0;
        Pairs = new (int, int)[corners.Length * (corners.Length - 1) / 2];
        for (int a = 0, pair = 0; a < corners.Length; a++)
        {
            for (var b = 0; b < a; b++)
                Pairs[pair++] = (Corners[b], steps.IndexOf(corners[a].Minus(corners[b])));
        }
    }

    public GridIndex Shape { get; }

    public int Size { get; }

    /// <summary>The axes with more than one node.</summary>
    public int[] Axes { get; }

    /// <summary>A cell's corners, as offsets from its lowest.</summary>
    public int[] Corners { get; }

    /// <summary>Each band's step, in order of falling offset.</summary>
    public GridIndex[] Steps { get; }

    public int[] Offsets { get; }

    /// <summary>The largest offset.</summary>
    public int Margin { get; }

    /// <summary>For each pair of a cell's corners: the lower one, and the band that joins them, if any.</summary>
    public (int Corner, int Band)[] Pairs { get; }

    /// <summary>The band of a step, or −1 if it is the reverse of a band's step.</summary>
    public int BandOf(GridIndex step)
    {
        for (var band = 0; band < Steps.Length; band++)
        {
            if (Steps[band].X == step.X && Steps[band].Y == step.Y && Steps[band].Z == step.Z)
                return band;
        }
        return -1;
    }

    public int[] NodesOn(Edge edge) => edges[2 * edge.Axis + (edge.IsUpper ? 1 : 0)] ??=
        [.. Enumerable.Range(0, Size / Shape[edge.Axis]).Select(n => edge.Outer[n])];

    public static StencilPattern Of(GridIndex shape, Reach reach = Reach.Cells) =>
        Known[(int)reach].GetOrAdd(shape, (key, own) => new((GridIndex)key, (Reach)own), (int)reach);
}
