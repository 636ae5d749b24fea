namespace CemFunctional;

/// <summary>The two-point matrix, which is a graph Laplacian as it stands: L = A.</summary>
internal sealed class TwoPointSystem : FineSystem
{
    public TwoPointSystem(Problem problem, CoarseGrid coarse, Workers workers)
        : base(problem.Medium, coarse, workers)
    {
        Across = Transmissibility.ByAxis(Medium);
        var terms = new List<SideTerm>();
        foreach (var side in problem.PressureSides)
        {
            foreach (var cell in side.LayerOf(Box.Of(Medium.Grid.Shape)))
            {
                if (Across[side.Normal()].Half(cell) is > 0 and var weight)
                    terms.Add(new(Layout.NodeAt(cell), side, weight));
            }
        }
        SideTerms = [.. terms];
    }

    public Transmissibility[] Across { get; }

    public override SideTerm[] SideTerms { get; }

    public override double Coercivity => 1;

    public override Block BlockAt(GridIndex place, Store store) => new TwoPointBlock(Medium, Layout.Coarse, place, Across, store);

    public override Face FaceBetween(Block own, Block? other, Side side, Store store) =>
        TwoPointFace.Of(own, other, side, Across[side.Normal()], store);

    public override double SquaredEnergy(double[] v)
    {
        var sum = Laplacian.Energy(v);
        foreach (var (node, _, weight) in SideTerms)
            sum += weight * v[node] * v[node];
        return sum;
    }

    public override void WriteInnerTerms(double[] y, double[] u, double[] load) =>
        Laplacian.Apply<Scalar>(new(y), new(u), ground: null, new(load));

    public override Outflow[] AddSideTerms(double[] y, double[] u, Func<Side, int, double> pressure)
    {
        var outflows = new Outflow[6];
        foreach (var (node, side, weight) in SideTerms)
        {
            var given = pressure(side, node);
            var flux = weight * (u[node] - given);
            y[node] += flux;
            outflows[(int)side] = outflows[(int)side].Plus(flux, given);
        }
        return outflows;
    }

    // Its regions are joined through faces alone. It is asked only of an axis with Dirichlet sides.
    public override bool Crosses(Axis axis) => Enumerable.Range(0, Regions.Count).Any(region =>
        Regions.Touches(region, Sides.Of((int)axis, upper: false)) && Regions.Touches(region, Sides.Of((int)axis, upper: true)));

    protected override void WriteWeights(GridIndex line, int axis, Span<double> weights) => Across[axis].ToNext(line, weights);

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
}
