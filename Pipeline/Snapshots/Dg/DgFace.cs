namespace CemFunctional;

/// <summary>A face with the terms ∫σ[v][w] − ∫{κ∇v·n}[w] − ∫{κ∇w·n}[v].</summary>
/// <remarks>
/// A block's <i>trace</i> is its plane of nodes on the face, and its <i>ring</i> the next plane in. With the jump J = own trace −
/// other trace, and each block's rise D = trace − ring, the outflow is Φ = Penalty·J − OwnFlux·D_own + OtherFlux·D_other, and the
/// terms are Φ(v)·w_trace − (OwnFlux·J(v))·D_own(w). On a side the other trace is the given pressure.
/// </remarks>
internal sealed class DgFace : Face
{
    private readonly FaceIntegrals integrals;

    public DgFace(Block own, Block? other, Side side, FaceIntegrals integrals)
        : base(own, other, side)
    {
        this.integrals = integrals;
        Joins = JoinedParts();
    }

    public override StencilTerm[] Terms => field ??= MatrixTerms();

    public override (int Own, int Other)[] Joins { get; }

    // An edge's outer plane is the trace, and its inner plane the ring.
    private Edge OwnEdge => new(Own.Shape, Side.Normal(), Side.IsUpper());

    private Edge OtherEdge => new((Other ?? Own).Shape, Side.Normal(), !Side.IsUpper());

    private int Nodes => integrals.Penalty.Shape.Count;

    public override Face Mirrored() => new DgFace(Other!, Own, Side.Opposite(), integrals.Mirrored());

    public override IEnumerable<(int Own, int Other)> Copies =>
        Enumerable.Range(0, Nodes).Where(node => integrals.Penalty.Diagonal[node] > 0)
            .Select(node => (OwnEdge.Nodes[node], OtherEdge.Nodes[node]));

    public override void Apply(ReadOnlySpan<ArraySegment<double>> here, ReadOnlySpan<ArraySegment<double>> there, Panel y)
    {
        using var panels = new Panels(Nodes, y.Width);
        var (trace, ring) = (OwnEdge.Outer, OwnEdge.Inner);
        var (otherTrace, otherRing) = (OtherEdge.Outer, OtherEdge.Inner);
        Panel jump = panels.Zero(), ownRise = panels.Zero(), otherRise = panels.Zero();
        for (var lane = 0; lane < here.Length; lane++)
        {
            jump.AddFrom(lane, 1, here[lane], trace);
            jump.AddFrom(lane, -1, there[lane], otherTrace);
            ownRise.SetDifference(lane, here[lane], trace, ring);
            otherRise.SetDifference(lane, there[lane], otherTrace, otherRing);
        }
        Panel onTrace = panels.Zero(), onRing = panels.Zero();
        integrals.Penalty.Apply(onTrace, 1, jump);
        integrals.OwnFlux.Apply(onTrace, -1, ownRise);
        integrals.OtherFlux?.Apply(onTrace, 1, otherRise);
        integrals.OwnFlux.Apply(onRing, 1, jump);
        Vectors.AddMultiple(onTrace.Values, -1, onRing.Values);
        y.AddOn(trace, onTrace);
        y.AddOn(ring, onRing);
    }

    private StencilTerm[] MatrixTerms()
    {
        var (penalty, flux, _) = integrals;
        var onTrace = Side.LayerOf(Own.Unknowns).Low;
        var onRing = onTrace.Moved(Side.Normal(), -Side.Outward());
        var beyond = onTrace.Moved(Side.Normal(), Side.Outward());
        // J·Penalty·J − 2·J·OwnFlux·D, multiplied out. A term between different planes stands for its mirror image too.
        List<StencilTerm> terms =
        [
            new(penalty, Factor: 1, onTrace, onTrace),
            new(flux, Factor: -2, onTrace, onTrace),
            new(flux, Factor: 1, onRing, onTrace),
        ];
        if (Other is not null)
        {
            terms.Add(new(flux, Factor: 1, onTrace, beyond));
            terms.Add(new(flux, Factor: -1, onRing, beyond));
        }
        // Both blocks share the penalty between their traces, and the lower one lists it.
        if (Other is not null && Side.IsUpper())
            terms.Add(new(penalty, Factor: -1, onTrace, beyond));
        return [.. terms];
    }

    private (int, int)[] JoinedParts()
    {
        (int, int) PartsAt((int Own, int Other) copies) => (Own.Parts[copies.Own], Other?.Parts[copies.Other] ?? -1);
        var areOpen = Own.Parts.AreOpen && (Other ?? Own).Parts.AreOpen;
        return areOpen ? [PartsAt(default)] : [.. Copies.Select(PartsAt).Distinct()];
    }
}
