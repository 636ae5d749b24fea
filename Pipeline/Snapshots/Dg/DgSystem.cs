namespace CemFunctional;

/// <summary>
/// The SIPG matrix, applied from κ without being stored. L is its volume and penalty terms by the trapezoidal rule.
/// </summary>
/// <remarks>That rule leaves an edge along each edge of a cell, and one between two copies of a node.</remarks>
internal sealed class DgSystem : FineSystem
{
    // A strip of about so many nodes keeps its arrays in the fastest cache.
    private const int NodesInStrip = 512;

    private readonly DgScheme scheme;
    private readonly Grid whole;
    private readonly CellFaces faces;
    private readonly SideFaces[] sides;
    private readonly ImmutableArray<int> cuts;
    private readonly Memo<bool>[] crosses;

    // For each axis: κ along it, and along every axis each cell's factor in volume/width².
    private readonly ImmutableArray<double>[] permeability;
    private readonly double[][][] factors;

    public DgSystem(DgScheme scheme, Problem problem, CoarseGrid coarse, Workers workers)
        : base(problem, coarse, workers)
    {
        this.scheme = scheme;
        whole = problem.Grid;
        var grid = Medium.Grid;
        faces = new(this, scheme.Penalty);
        sides = Array.ConvertAll(
            Array.FindAll(Conditions.Outlets, outlet => outlet < Outlet.FixedCells),
                side => new SideFaces(this, (Side)side, scheme.Penalty));
        var terms = new List<GroundTerm>();
        Array.ForEach(sides, side => side.AddTerms(terms));
        GroundTerms = [.. terms, .. ReactionTerms()];
        cuts = coarse.Cuts(Axis.X);
        crosses = [.. grid.Axes.Select(axis => new Memo<bool>(() => Medium.Crosses(axis)))];
        permeability = [.. grid.Axes.Select(Medium.Permeability)];
        double[] Factors(int axis, int along) => [.. grid.Widths((Axis)along).Select(width => along == axis ? 1 / width : width)];
        factors = [.. Enumerable.Range(0, grid.Dimension).Select(axis =>
            new[] { Factors(axis, 0), Factors(axis, 1), Factors(axis, 2) })];
    }

    public override GroundTerm[] GroundTerms { get; }

    // The trapezoidal rule overstates the reaction's mass matrix at most threefold along each axis.
    public override double Coercivity => Math.Min(
        scheme.Coercivity(whole, Layout.Coarse.Counts), Conditions.HasReaction ? Math.Pow(3, -whole.Dimension) : 1);

    public override BoundaryData Sample(Problem problem)
    {
        var pressures = new double[GroundTerms.Length];
        var first = 0;
        foreach (var side in sides)
        {
            side.WritePressures(new(problem, side.Side), pressures.AsSpan(first, side.TermCount));
            first += side.TermCount;
        }

        var inflows = new List<Inflow>();
        var known = new double[Outflow.Count];
        foreach (var side in problem.OpenSides.RemoveAll(side => !problem.Boundary.Is(side, SideKind.Inflow)))
        {
            var earlier = inflows.Count;
            SideFaces.AddInflows(inflows, this, new(problem, side), side);
            known[(int)side] = -inflows.Skip(earlier).Sum(inflow => inflow.Rate);
        }

        return new(pressures) { Jumps = problem.Boundary.Jumps, Inflows = [.. inflows], KnownOutflows = known };
    }

    public override Block BlockAt(GridIndex place, Store store) => new DgBlock(this, place, store);

    public override Face FaceBetween(Block own, Block? other, Side side, Store store) =>
        new DgFace(own, other, side, FaceIntegrals.Of(own, other, side, scheme.Penalty, store));

    public override void WriteInnerTerms(double[] y, double[] u, double[] load)
    {
        Nodes.For(run =>
        {
            y.AsSpan(run).Clear();
            if (load is not [])
                Vectors.AddMultiple(y.AsSpan(run), -1, load.AsSpan(run));
        });
        Layout.ForLines(lines => VolumeTerms(u, lines, addTo: y));
        faces.AddInnerTerms(y, u);
    }

    public override Outflow[] AddOuterTerms(double[] y, double[] u, BoundaryData data)
    {
        var outflows = new Outflow[Outflow.Count];
        var term = 0;
        foreach (var side in sides)
        {
            outflows[(int)side.Side] = side.Add(y, u, data.Pressures is [] ? [] : data.Pressures.AsSpan(term, side.TermCount));
            term += side.TermCount;
        }

        faces.AddWraps(y, u, data.Jumps, outflows);

        // The reaction's p is constant on each region, so that M·p is the weights times p.
        ReactionMass.Apply(this, u, addTo: y);
        for (; term < GroundTerms.Length; term++)
        {
            var (node, outlet, weight) = GroundTerms[term];
            y[node] -= weight * data.Pressure(term);
            outflows[(int)outlet] = outflows[(int)outlet].Plus(weight * (u[node] - data.Pressure(term)), data.Pressure(term));
        }

        return outflows;
    }

    public override bool Crosses(Axis axis) => crosses[(int)axis].Value;

    // The copies of a node take their mean, weighted by their diagonals, so that the stiffer rock decides.
    public override double[] Conforming(double[] u, BoundaryData data)
    {
        double[] conforming = [.. u];
        if (!faces.IsEmpty)
        {
            var copies = faces.Copies();
            var weights = new double[u.Length];
            Laplacian.Network.ForEachEdge((node, other, weight) =>
            {
                var inVolume = copies.Leaders[node] == copies.Leaders[other] ? 0 : weight;
                weights[node] += inVolume;
                weights[other] += inVolume;
            });
            AddJumps(conforming, data.Jumps, factor: -1);
            copies.Average(conforming, weights);
            AddJumps(conforming, data.Jumps, factor: 1);
        }
        for (var term = 0; term < GroundTerms.Length; term++)
        {
            if (Conditions.IsDirichlet(GroundTerms[term].Outlet))
                conforming[GroundTerms[term].Node] = data.Pressure(term);
        }

        return Nodes.Impose(conforming, GroundTerms.Where(term => Conditions.IsDirichlet(term.Outlet)).Select(term => term.Node));
    }

    protected override double OwnSquaredEnergy(double[] v) => Layout.ForLines(lines => VolumeTerms(v, lines, addTo: []))
        + faces.Energy(v) + sides.Sum(side => side.Energy(v)) + ReactionMass.Apply(this, v, addTo: []);

    protected override IEnumerable<WeightedEdge> Wraps() => faces.Wraps();

    // The sum over the cells around the edge. Each shares κ·volume/width² among its 2^(d−1) edges along the axis.
    protected override void WriteWeights(GridIndex line, int axis, Span<double> weights)
    {
        var shape = Medium.Grid.Shape;
        using var temporary = Store.Temporary();
        Span<double> byCell = temporary.Zeros(shape.X);
        foreach (var step in Layout.Coarse.CellUnknowns.Lines())
        {
            var cell = new GridIndex(0, Layout.CellAbove(1, line.Y - step.Y), Layout.CellAbove(2, line.Z - step.Z));
            if (step[axis] != 0 || cell.Y < 0 || cell.Z < 0)
                continue;
            var share = Across(axis, cell.Y, cell.Z) * (factors.Length == 2 ? 0.5 : 0.25);
            Vectors.AddMultiple(byCell, share, permeability[axis].AsSpan(shape.Number(cell), shape.X));
        }
        Vectors.Multiply(byCell, byCell, factors[axis][0]);
        weights.Clear();
        for (var block = 0; block + 1 < cuts.Length; block++)
        {
            var inBlock = byCell[cuts[block]..cuts[block + 1]];
            inBlock.CopyTo(weights[(cuts[block] + block)..]);
            if (axis > 0)
                Vectors.AddMultiple(weights[(cuts[block] + block + 1)..], 1, inBlock);
        }
        if (Layout.Coarse.Counts[axis] == 1)
            return;
        Span<double> penalties = temporary.Zeros(weights.Length);
        Nodes.Expand(faces.PenaltiesToNext(axis), Nodes.Lattice.Number(line), penalties);
        Vectors.AddMultiple(weights, 1, penalties);
    }

    // Adds a multiple of each axis's jump to the nodes on its upper side.
    private void AddJumps(double[] u, Point jumps, double factor)
    {
        for (var axis = 0; axis < Medium.Grid.Dimension; axis++)
        {
            foreach (var place in jumps[axis] == 0 ? default : Sides.Of(axis, upper: true).LayerOf(Box.Of(Nodes.Lattice)))
            {
                if (Nodes.Holds(Nodes.Lattice.Number(place)))
                    u[Layout.NodeAt(place)] += factor * jumps[axis];
            }
        }
    }

    // The factors of y and z in volume/width².
    private double Across(int axis, int y, int z) => factors[axis][1][y] * factors[axis][2][z];

    // Adds the volume terms of some lines of cells to a vector; or, given none, returns their energy.
    private double VolumeTerms(double[] u, Box lines, Span<double> addTo)
    {
        var lattice = Nodes.Lattice;
        var planes = factors.Length - 1;
        var height = Math.Max(1, NodesInStrip / lattice.X);
        using var temporary = Store.Temporary();
        var strip = new Q1Strip(temporary, lattice.X, mostLines: height + 1);
        var energy = 0.0;
        for (var z = lines.Low.Z; z < lines.High.Z; z++)
        {
            var low = Layout.FirstPlace(lines.Low with { Z = z });
            var top = Layout.FirstPlace(lines.Low with { Y = lines.High.Y - 1 }).Y + 1;
            for (var y = low.Y; y < top; y += height)
            {
                var count = Math.Min(height, top - y) + 1;
                var first = lattice.Number(low with { Y = y });
                if (Nodes[first] == Nodes[first + count * lattice.X])
                    continue;
                strip.Clear();
                for (var line = 0; line + 1 < count; line++)
                    WriteConductances(strip, line * lattice.X, Layout.CellAbove(1, y + line), z);
                for (var plane = 0; plane < planes; plane++)
                    Nodes.Expand(u, first + plane * lattice.Stride(2), strip.Values(plane, count));
                energy += planes == 1 ? strip.ApplyIn2D(count, !addTo.IsEmpty) : strip.ApplyIn3D(count, !addTo.IsEmpty);
                for (var plane = 0; plane < planes && !addTo.IsEmpty; plane++)
                    Nodes.Add(addTo, first + plane * lattice.Stride(2), strip.Image(plane, count));
            }
        }
        return energy;
    }

    // A block's last line of nodes has no line of cells.
    private void WriteConductances(in Q1Strip strip, int firstNode, int y, int z)
    {
        if (y < 0)
            return;
        var shape = Medium.Grid.Shape;
        var firstCell = shape.X * (y + shape.Y * z);
        for (var axis = 0; axis < factors.Length; axis++)
        {
            var across = Across(axis, y, z);
            for (var block = 0; block + 1 < cuts.Length; block++)
            {
                var start = cuts[block];
                var values = permeability[axis].AsSpan(firstCell + start, cuts[block + 1] - start);
                strip.SetConductances(axis, firstNode + start + block, values, factors[axis][0].AsSpan(start), across);
            }
        }
    }
}
