using System.Collections.Concurrent;

namespace CemFunctional.Numerics;

/// <summary>A numbering of a lattice's nodes, axis by axis, that gives a stencil a narrow band.</summary>
internal sealed class BandOrder
{
    private static readonly ConcurrentDictionary<object, BandOrder> Known = new();

    private readonly GridIndex strides;

    private BandOrder(GridIndex shape, GridIndex strides)
    {
        this.strides = strides;
        Places = new int[shape.Count];
        foreach (var node in Box.Of(shape))
            Places[shape.Number(node)] = Distance(node);
    }

    /// <summary>Each node's row.</summary>
    public int[] Places { get; }

    /// <summary>The longest axis runs slowest, unless links along it make another order narrower.</summary>
    public static BandOrder Of(Stencil stencil)
    {
        var shape = stencil.Shape;
        var best = Of(shape, FrontLayout.NarrowestBand(shape));
        if (stencil.Links is [])
            return best;
        var (x, y, z) = shape;
        foreach (var strides in (ReadOnlySpan<GridIndex>)[new(z, z * x, 1), new(z * y, z, 1), new(1, x, x * y)])
        {
            var other = Of(shape, strides);
            best = other.Width(stencil) < best.Width(stencil) ? other : best;
        }
        return best;
    }

    /// <summary>The entries before the diagonal in a row, rounded up to a multiple of four.</summary>
    public int Width(Stencil stencil)
    {
        var widest = 1;
        foreach (var step in stencil.Pattern.Steps)
            widest = Math.Max(widest, Math.Abs(Distance(step)));
        foreach (var link in stencil.Links)
            widest = Math.Max(widest, Math.Abs(Places[link.Node] - Places[link.Other]));
        return (widest + 3) & -4;
    }

    /// <summary>How many rows a step leads on.</summary>
    public int Distance(GridIndex step) => FrontLayout.Place(step, strides);

    private static BandOrder Of(GridIndex shape, GridIndex strides) =>
        Known.GetOrAdd(new Key(shape, strides), key => new(((Key)key).Shape, ((Key)key).Strides));

    private sealed record Key(GridIndex Shape, GridIndex Strides);
}
