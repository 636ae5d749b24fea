using System.Collections.Concurrent;

namespace CemFunctional.Numerics;

/// <summary>The numbering of a lattice's nodes that gives its stencils the narrowest band.</summary>
internal sealed class BandOrder
{
    private static readonly ConcurrentDictionary<object, BandOrder> Known = new();

    private readonly GridIndex strides;

    private BandOrder(GridIndex shape)
    {
        strides = FrontLayout.NarrowestBand(shape);
        Places = new int[shape.Count];
        foreach (var node in Box.Of(shape))
            Places[shape.Number(node)] = Distance(node);
    }

    /// <summary>Each node's row.</summary>
    public int[] Places { get; }

    public static BandOrder Of(GridIndex shape) => Known.GetOrAdd(shape, key => new((GridIndex)key));

    /// <summary>The entries before the diagonal in a row, rounded up to a multiple of four.</summary>
    public static int Width(StencilPattern pattern)
    {
        var strides = FrontLayout.NarrowestBand(pattern.Shape);
        var widest = 1;
        foreach (var step in pattern.Steps)
            widest = Math.Max(widest, Math.Abs(FrontLayout.Place(step, strides)));
        return (widest + 3) & -4;
    }

    /// <summary>How many rows a step leads on.</summary>
    public int Distance(GridIndex step) => FrontLayout.Place(step, strides);
}
