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
    private readonly CellFaces faces;
    private readonly ImmutableArray<int> cuts;
    private readonly Memo<bool>[] crosses;

    // For each axis: κ along it, and along every axis each cell's factor in volume/width².
    private readonly ImmutableArray<double>[] permeability;
    private readonly double[][][] factors;

    public DgSystem(DgScheme scheme, Problem problem, CoarseGrid coarse, Workers workers)
        : base(problem.Medium, coarse, workers)
    {
        this.scheme = scheme;
        var grid = Medium.Grid;
        faces = new(problem, Layout, scheme.Penalty);
        cuts = coarse.Cuts(Axis.X);
        crosses = [.. grid.Axes.Select(axis => new Memo<bool>(() => Medium.Crosses(axis)))];
        permeability = [.. grid.Axes.Select(Medium.Permeability)];
        double[] Factors(int axis, int along) => [.. grid.Widths((Axis)along).Select(width => along == axis ? 1 / width : width)];
        factors = [.. Enumerable.Range(0, grid.Dimension).Select(axis =>
            new[] { Factors(axis, 0), Factors(axis, 1), Factors(axis, 2) })];
    }

    public override SideTerm[] SideTerms => faces.SideTerms;

    public override double Coercivity => scheme.Coercivity(Medium.Grid, Layout.Coarse.Counts);

    public override Block BlockAt(GridIndex place, Store store) => new DgBlock(Medium, Layout.Coarse, place, store);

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

    public override double SquaredEnergy(double[] v) =>
        Layout.ForLines(lines => VolumeTerms(v, lines, addTo: [])) + faces.Energy(v);

    public override Outflow[] AddSideTerms(double[] y, double[] u, Func<Side, int, double> pressure) =>
        faces.AddSideTerms(y, u, pressure);

    public override bool Crosses(Axis axis) => crosses[(int)axis].Value;

    // The copies of a node take their mean, weighted by their diagonals, so that the stiffer rock decides.
    public override double[] Conforming(double[] u, Func<Side, int, double> pressure)
    {
        double[] conforming = [.. u];
        if (Layout.Coarse.Blocks.Length > 1)
        {
            var copies = faces.Copies();
            var weights = new double[u.Length];
            Laplacian.Network.ForEachEdge((node, other, weight) =>
            {
                var inVolume = copies.Leaders[node] == copies.Leaders[other] ? 0 : weight;
                weights[node] += inVolume;
                weights[other] += inVolume;
            });
            copies.Average(conforming, weights);
        }
        foreach (var (node, side, _) in SideTerms)
            conforming[node] = pressure(side, node);
        return conforming;
    }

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
