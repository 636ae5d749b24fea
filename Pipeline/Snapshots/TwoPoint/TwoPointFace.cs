using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>A face with the terms T·(v₁ − v₂)(w₁ − w₂). On a side, T is the cell's own half, and v₂ is zero.</summary>
internal sealed class TwoPointFace : Face
{
    // One for each cell of the face, x fastest; or one for each link.
    private readonly Stored<Connection> connections;
    private readonly Store store;

    private TwoPointFace(Block own, Block? other, Side side, Connection[] all, Store store)
        : base(own, other, side)
    {
        this.store = store;
        connections = store.Copy<Connection>(all);
        Joins = JoinedParts();
    }

    public override StencilTerm[] Terms => field ??= IsLinked ? LinkTerms() : MatrixTerms();

    public override (int Own, int Other)[] Joins { get; }

    public override ReadOnlySpan<Connection> Connections => connections.Span;

    /// <summary>A face on one side of a block, with a weight for each of its cells.</summary>
    public static TwoPointFace OnSide(Block own, Block? other, Side side, double[] weights, Store store)
    {
        var ownCells = new Edge(own.Shape, side.Normal(), side.IsUpper()).Nodes;
        var otherCells = new Edge((other ?? own).Shape, side.Normal(), !side.IsUpper()).Nodes;
        var all = new Connection[weights.Length];
        for (var n = 0; n < all.Length; n++)
            all[n] = new(ownCells[n], otherCells[n], weights[n]);
        return new(own, other, side, all, store);
    }

    /// <summary>The links that leave one block for another.</summary>
    public static TwoPointFace OfLinks(Block own, Block other, IEnumerable<Link> links, Store store)
    {
        Connection Connected(Link link) => new(own.FirstUnknown(link.From), other.FirstUnknown(link.To), link.Transmissibility);
        return new(own, other, default, [.. links.Select(Connected)], store) { IsLinked = true };
    }

    public override Face Mirrored() => OnSide(Other!, Own, Side.Opposite(), Weights(), store);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Apply(ReadOnlySpan<ArraySegment<double>> here, ReadOnlySpan<ArraySegment<double>> there, Panel y)
    {
        for (var lane = 0; lane < here.Length; lane++)
        {
            ReadOnlySpan<double> near = here[lane], far = there[lane];
            foreach (var (own, other, weight) in Connections)
                y.Values[own * y.Width + lane] += weight * (At(near, own) - At(far, other));
        }
    }

    // A field has no values outside its support.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double At(ReadOnlySpan<double> values, int cell) => values.IsEmpty ? 0 : values[cell];

    private double[] Weights()
    {
        var all = Connections;
        var weights = new double[all.Length];
        for (var n = 0; n < weights.Length; n++)
            weights[n] = all[n].Weight;
        return weights;
    }

    private StencilTerm[] MatrixTerms()
    {
        var layer = Side.LayerOf(Own.Unknowns);
        var weights = Stencil.OfDiagonal(layer.Shape, Weights());
        var own = new StencilTerm(weights, Factor: 1, layer.Low, layer.Low);
        // Both blocks share the term between their cells, and the lower one lists it.
        var between = new StencilTerm(weights, Factor: -1, layer.Low, layer.Low.Moved(Side.Normal(), 1));
        return Other is not null && Side.IsUpper() ? [own, between] : [own];
    }

    private StencilTerm[] LinkTerms()
    {
        var terms = new List<StencilTerm>();
        foreach (var (own, other, weight) in Connections)
        {
            terms.Add(StencilTerm.Single(Own.Unknowns[own], Own.Unknowns[own], weight));
            if (Own.Start < Other!.Start)
                terms.Add(StencilTerm.Single(Own.Unknowns[own], Other.Unknowns[other], -weight));
        }
        return [.. terms];
    }

    private (int, int)[] JoinedParts()
    {
        var pairs = new List<(int, int)>();
        var areOpen = Own.Parts.AreOpen && (Other ?? Own).Parts.AreOpen;
        foreach (var (own, other, weight) in Connections)
        {
            var pair = (Own.Parts[own], Other?.Parts[other] ?? -1);
            if (weight > 0 && areOpen)
                return [pair];
            if (weight > 0)
                pairs.Add(pair);
        }
        return [.. pairs.Distinct()];
    }
}
