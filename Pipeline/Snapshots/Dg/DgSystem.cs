namespace CemFunctional;

/// <summary>
/// The SIPG matrix, applied from κ without being stored. L is its volume and penalty terms by the trapezoidal rule.
/// </summary>
/// <remarks>That rule leaves an edge along each edge of a cell, and one between two copies of a node.</remarks>
internal sealed class DgSystem : FineSystem
{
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
    protected override double WeightToNext(int node, GridIndex place, int axis)
    {
        var along = Layout.CellAbove(axis, place[axis]);
        if (along < 0)
            return faces.PenaltyToNext(node, axis);
        var shape = Medium.Grid.Shape;
        var (first, second) = (axis == 0 ? 1 : 0, axis == 2 ? 1 : 2);
        var (values, own) = (permeability[axis], factors[axis]);
        var sum = 0.0;
        for (var k = -1; k <= 0; k++)
        {
            if (Layout.CellAbove(second, place[second] + k) is not (>= 0 and var outer))
                continue;
            var start = along * shape.Stride(axis) + outer * shape.Stride(second);
            for (var j = -1; j <= 0; j++)
            {
                if (Layout.CellAbove(first, place[first] + j) is >= 0 and var inner)
                    sum += values[start + inner * shape.Stride(first)] * own[first][inner] * own[second][outer];
            }
        }
        return sum * own[axis][along] * (factors.Length == 2 ? 0.5 : 0.25);
    }

    // Adds the volume terms of some lines of cells to a vector; or, given none, returns their energy.
    private double VolumeTerms(double[] u, Box lines, Span<double> addTo)
    {
        using var temporary = Store.Temporary();
        var lattice = Nodes.Lattice;
        var kernel = new Q1Line(temporary, lattice.X);
        ReadOnlySpan<int> steps = [0, lattice.X, lattice.Stride(2), lattice.Stride(2) + lattice.X];
        steps = steps[..(factors.Length == 2 ? 2 : 4)];
        var energy = 0.0;
        foreach (var line in lines)
        {
            var first = lattice.Number(Layout.FirstPlace(line));
            if (Nodes[first] == Nodes[first + lattice.X])
                continue;
            WriteConductances(kernel, Medium.Grid.Shape.Number(line));
            for (var n = 0; n < steps.Length; n++)
                Nodes.Expand(u, first + steps[n], kernel.Values(n));
            double Across(int axis) => factors[axis][1][line.Y] * factors[axis][2][line.Z];
            energy += factors.Length == 2
                ? kernel.ApplyIn2D(Across(0), Across(1), wantsImages: !addTo.IsEmpty)
                : kernel.ApplyIn3D(Across(0), Across(1), Across(2), wantsImages: !addTo.IsEmpty);
            for (var n = 0; n < steps.Length && !addTo.IsEmpty; n++)
                Nodes.Add(addTo, first + steps[n], kernel.Image(n));
        }
        return energy;
    }

    private void WriteConductances(Q1Line kernel, int firstCell)
    {
        for (var block = 0; block + 1 < cuts.Length; block++)
        {
            var (start, count) = (cuts[block], cuts[block + 1] - cuts[block]);
            for (var axis = 0; axis < factors.Length; axis++)
            {
                var values = permeability[axis].AsSpan(firstCell + start, count);
                Vectors.Multiply(kernel.Conductances(axis)[(start + block)..], values, factors[axis][0].AsSpan(start));
            }
        }
    }
}
