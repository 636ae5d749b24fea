namespace CemFunctional;

/// <summary>The two-point matrix, which is a graph Laplacian as it stands: L = A.</summary>
/// <remarks>A held cell is no node. Its transmissibilities are ground terms of its neighbours.</remarks>
internal sealed class TwoPointSystem : FineSystem
{
    // For each axis, the edges from its last cells to its first, if its sides are periodic.
    private readonly WeightedEdge[][] wraps;

    // Each node's conductance to the ground that belongs to its block, and not to a face; empty if none has any.
    private readonly Memo<double[]> ownGround;

    public TwoPointSystem(Problem problem, CoarseGrid coarse, Workers workers)
        : base(problem, coarse, workers)
    {
        Across = Transmissibility.ByAxis(Medium);
        var outer = new OuterTies(problem, Conditions);
        var terms = new List<GroundTerm>();
        foreach (var tie in Ties(problem, outer))
        {
            if (IsTerm(tie))
                terms.Add(new(Layout.NodeAt(tie.Cell), tie.Outlet, tie.Weight));
        }

        GroundTerms = [.. terms, .. ReactionTerms()];
        WeightedEdge Edge(Link link) => new(Layout.NodeAt(link.From), Layout.NodeAt(link.To), link.Transmissibility);
        wraps = Conditions.IsPeriodic ? [.. Across.Select((_, axis) => outer.Wraps(axis).Select(Edge).ToArray())] : [];
        ownGround = new(OwnGround);
        Convection = problem.Convection is { } fluxes ? new(this, problem, fluxes) : null;
    }

    public Transmissibility[] Across { get; }

    public override GroundTerm[] GroundTerms { get; }

    public override double Coercivity => 1;

    public override BoundaryData Sample(Problem problem)
    {
        var outer = new OuterTies(problem, Conditions);
        var held = problem.HeldPressures();
        var (pressures, known) = (new double[GroundTerms.Length], new double[Outflow.Count]);
        var inflows = new List<Inflow>();
        var count = 0;
        foreach (var tie in Ties(problem, outer))
        {
            if (IsTerm(tie))
            {
                pressures[count++] = tie.Pressure;
            }
            else if (held.TryGetValue(Medium.Grid.Number(tie.Cell), out var pressure))
            {
                Bypass(known, tie, pressure);
            }
            else
            {
                inflows.Add(new(Layout.NodeAt(tie.Cell), tie.Inflow, ByGaussPoints(problem, tie) - tie.Inflow));
                known[(int)tie.Outlet] -= tie.Inflow;
            }
        }

        foreach (var (cell, pressure) in held)
            Bypass(known, outer.OfReaction(cell), pressure);
        return new(pressures)
        {
            Jumps = problem.Boundary.Jumps,
            Inflows = [.. inflows],
            KnownOutflows = known,
            Carried = Convection?.Sample(problem) ?? [],
        };
    }

    public override Block BlockAt(GridIndex place, Store store) => new TwoPointBlock(this, place, ownGround.Value, store);

    public override Face FaceBetween(Block own, Block? other, Side side, Store store) =>
        TwoPointFace.Of(own, other, side, Across[side.Normal()], store);

    public override void WriteInnerTerms(double[] y, double[] u, double[] load) =>
        InnerLaplacian.Apply<Scalar>(new(y), new(u), ground: null, new(load));

    public override Outflow[] AddOuterTerms(double[] y, double[] u, BoundaryData data)
    {
        var outflows = new Outflow[Outflow.Count];
        for (var n = 0; n < GroundTerms.Length; n++)
        {
            var (node, outlet, weight) = GroundTerms[n];
            var flux = weight * (u[node] - data.Pressure(n));
            y[node] += flux;
            outflows[(int)outlet] = outflows[(int)outlet].Plus(flux, data.Pressure(n));
        }

        for (var axis = 0; axis < wraps.Length; axis++)
        {
            var total = 0.0;
            foreach (var (last, first, weight) in wraps[axis])
            {
                var flux = weight * (u[last] - u[first] - data.Jumps[axis]);
                y[last] += flux;
                y[first] -= flux;
                total += flux;
            }

            Outflow.AddPeriodic(outflows, axis, total, data.Jumps[axis]);
        }

        return outflows;
    }

    // Its regions are joined through faces alone. It is asked only of an axis with Dirichlet sides.
    public override bool Crosses(Axis axis) => Regions.Any(region =>
        Regions.Touches(region, (Outlet)Sides.Of((int)axis, upper: false))
        && Regions.Touches(region, (Outlet)Sides.Of((int)axis, upper: true)));

    protected override double OwnSquaredEnergy(double[] v)
    {
        var sum = Laplacian.Energy(v);
        foreach (var (node, _, weight) in GroundTerms)
            sum += weight * v[node] * v[node];
        return sum;
    }

    protected override void WriteWeights(GridIndex line, int axis, Span<double> weights) => Across[axis].ToNext(line, weights);

    protected override double[] WeightsAcross(FacePlace[] faces, Route route, LatticeWeights weights) =>
        Transmissibility.AcrossRanks(Across, faces, route);

    protected override void AddLinks(RowWriter row, int cell)
    {
        if (Medium.Transmissibilities?.From(cell) is not { } links)
            return;
        foreach (var (_, to, weight) in links)
        {
            if (Medium.Grid.Shape.Number(to) > cell)
                row.Add(Layout.NodeAt(to), weight);
        }
    }

    protected override IEnumerable<WeightedEdge> Wraps() => wraps.SelectMany(edges => edges)
        .Where(edge => edge.Node != edge.Other)
        .Select(edge => new WeightedEdge(edge.Other, edge.Node, edge.Weight));

    private static List<OuterTie> Ties(Problem problem, OuterTies outer)
    {
        var ties = new List<OuterTie>();
        foreach (var side in problem.OpenSides)
            ties.AddRange(outer.On(side));
        if (!problem.FixedCells.IsEmpty)
            ties.AddRange(outer.OfTiedCells().Concat(outer.ToHeldCells()));
        return ties;
    }

    // What leaves a held cell another way, the fixed cells supply.
    private static void Bypass(double[] known, OuterTie tie, double heldPressure)
    {
        var outflow = tie.Outlet == Outlet.FixedCells ? 0 : tie.Outflow(aboveDatum: 0, heldPressure);
        known[(int)tie.Outlet] += outflow;
        known[(int)Outlet.FixedCells] -= outflow;
    }

    private static double ByGaussPoints(Problem problem, OuterTie inflow)
    {
        var samples = new SideSamples(problem, (Side)inflow.Outlet);
        return samples.AtGaussPoints(inflow.Cell).Average() * samples.Area(inflow.Cell);
    }

    private bool IsTerm(OuterTie tie) => tie.Weight > 0 && Medium.IsActive(Medium.Grid.Shape.Number(tie.Cell));

    private double[] OwnGround()
    {
        if (Array.TrueForAll(Conditions.Outlets, Conditions.IsDirichlet))
            return [];
        var sums = new double[Nodes.Count];
        foreach (var (node, outlet, weight) in GroundTerms)
            sums[node] += Conditions.IsDirichlet(outlet) ? 0 : weight;
        return sums;
    }
}
