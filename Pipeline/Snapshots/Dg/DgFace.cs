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
    private readonly Seam? seam;

    public DgFace(Block own, Block? other, Side side, FaceIntegrals integrals)
        : base(own, other, side)
    {
        this.integrals = integrals;
        seam = other is null ? null : new(integrals.Penalty, integrals.OwnFlux, integrals.OtherFlux!, OwnEdge, OtherEdge);
        Joins = JoinedParts();
    }

    public override Term[] Terms => field ??= MatrixTerms();

    public override (int Own, int Other)[] Joins { get; }

    public override double LeastWeight => LeastShare * Vectors.SmallestPositive(integrals.Penalty.Diagonal);

    // A face's mass matrix is at least its diagonal over 2^(d−1).
    private double LeastShare => Own.Medium.Grid.Dimension == 2 ? 0.5 : 0.25;

    // An edge's outer plane is the trace, and its inner plane the ring.
    private Edge OwnEdge => new(Own.Shape, Side.Normal(), Side.IsUpper());

    private Edge OtherEdge => new((Other ?? Own).Shape, Side.Normal(), !Side.IsUpper());

    private int Nodes => integrals.Penalty.Shape.Count;

    public override Face Mirrored() => new DgFace(Other!, Own, Side.Opposite(), integrals.Mirrored());

    public override Jump[] Jumps()
    {
        var penalty = integrals.Penalty.Diagonal;
        var ownFlux = integrals.OwnFlux.Diagonal;
        var otherFlux = (integrals.OtherFlux ?? integrals.OwnFlux).Diagonal;
        var share = LeastShare;
        var jumps = new Jump[Nodes - penalty.Count(0.0)];
        var trace = OwnEdge.Nodes;
        var otherTrace = OtherEdge.Nodes;
        var count = 0;
        for (var node = 0; node < Nodes; node++)
        {
            if (penalty[node] == 0)
                continue;
            var inForm = new JumpRow(penalty[node] - 2 * ownFlux[node], ownFlux[node] + otherFlux[node] - penalty[node]);
            jumps[count++] = new(trace[node], otherTrace[node], share * penalty[node], inForm);
        }
        return jumps;
    }

    public override void Apply(
        ReadOnlySpan<ArraySegment<double>> here, ReadOnlySpan<ArraySegment<double>> there, SidePressures? pressures, Panel y)
    {
        using var panels = new Panels(Nodes, y.Width);
        var jump = Jump(panels, here, there, pressures);
        var onTrace = Flux(panels, jump, here, there);
        var onRing = panels.Zero();
        integrals.OwnFlux.Apply(onRing, 1, jump);
        Vectors.AddMultiple(onTrace.Values, -1, onRing.Values);
        y.AddOn(OwnEdge.Outer, onTrace);
        y.AddOn(OwnEdge.Inner, onRing);
    }

    public override void ApplyAcross(Panel here, Panel there, Panel y) => seam!.Apply(y, here, there);

    public override Outflow Outflow(Field field, SidePressures pressures)
    {
        using var panels = new Panels(Nodes, 1);
        ReadOnlySpan<ArraySegment<double>> here = [field.On(Own.Place)];
        ReadOnlySpan<ArraySegment<double>> nothing = [default];
        var flux = Flux(panels, Jump(panels, here, nothing, pressures), here, nothing).Values;
        var minusPressure = Jump(panels, nothing, nothing, pressures).Values;
        return new(Flow: Vectors.Sum(flux), Work: -Vectors.Dot(flux, minusPressure));
    }

    // J.
    private Panel Jump(Panels panels,
        scoped ReadOnlySpan<ArraySegment<double>> here, scoped ReadOnlySpan<ArraySegment<double>> there, SidePressures? pressures)
    {
        var trace = OwnEdge.Outer;
        var otherTrace = OtherEdge.Outer;
        var jump = panels.Zero();
        if (Other is null && pressures is not null)
        {
            jump.Values.Fill(-pressures.On(Side));
            jump.AddFrom(0, 1, pressures.Datum.On(Own.Place), trace);
        }
        for (var lane = 0; lane < here.Length; lane++)
        {
            jump.AddFrom(lane, 1, here[lane], trace);
            jump.AddFrom(lane, -1, there[lane], otherTrace);
        }
        return jump;
    }

    // Φ.
    private Panel Flux(Panels panels, Panel jump,
        scoped ReadOnlySpan<ArraySegment<double>> here, scoped ReadOnlySpan<ArraySegment<double>> there)
    {
        var (trace, ring) = (OwnEdge.Outer, OwnEdge.Inner);
        var (otherTrace, otherRing) = (OtherEdge.Outer, OtherEdge.Inner);
        var ownRise = panels.Zero();
        var otherRise = panels.Zero();
        for (var lane = 0; lane < here.Length; lane++)
        {
            ownRise.SetDifference(lane, here[lane], trace, ring);
            otherRise.SetDifference(lane, there[lane], otherTrace, otherRing);
        }
        var flux = panels.Zero();
        integrals.Penalty.Apply(flux, 1, jump);
        integrals.OwnFlux.Apply(flux, -1, ownRise);
        integrals.OtherFlux?.Apply(flux, 1, otherRise);
        return flux;
    }

    private Term[] MatrixTerms()
    {
        var (penalty, flux, _) = integrals;
        var onTrace = Side.LayerOf(Own.Unknowns).Low;
        var onRing = onTrace.Moved(Side.Normal(), -Side.Outward());
        var beyond = onTrace.Moved(Side.Normal(), Side.Outward());
        // J·Penalty·J − 2·J·OwnFlux·D, multiplied out. A term between different planes stands for its mirror image too.
        List<Term> terms =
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
        var trace = OwnEdge.Nodes;
        var otherTrace = OtherEdge.Nodes;
        (int, int) PartsAt(int node) => (Own.Parts[trace[node]], Other?.Parts[otherTrace[node]] ?? -1);
        if (Own.Parts.AreOpen && (Other ?? Own).Parts.AreOpen)
            return [PartsAt(0)];
        var coupledNodes = Enumerable.Range(0, Nodes).Where(node => integrals.Penalty.Diagonal[node] > 0);
        return [.. coupledNodes.Select(PartsAt).Distinct()];
    }
}
