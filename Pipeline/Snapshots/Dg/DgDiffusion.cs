namespace CemFunctional;

/// <summary>
/// The volume terms and the faces between blocks, applied from κ without being stored. L has the volume and penalty terms by the
/// trapezoidal rule, which leaves an edge along each edge of a cell, and one between two copies of a node.
/// </summary>
internal sealed record DgDiffusion : Diffusion
{
    // A strip of about so many nodes keeps its arrays in the fastest cache.
    private const int NodesInStrip = 512;

    private readonly DgScheme scheme;
    private readonly Grid whole;
    private readonly CellFaces faces;
    private readonly ImmutableArray<int> cuts;
    private readonly Memo<bool>[] crosses;

    // For each axis: κ along it, its largest value in each block, and along every axis each cell's factor in volume/width².
    private readonly ImmutableArray<double>[] permeability;
    private readonly double[][] largest;
    private readonly double[][][] factors;

    public DgDiffusion(DgScheme scheme, NodeLayout layout, Medium medium)
        : base(layout, medium, mobility: 1)
    {
        this.scheme = scheme;
        whole = medium.Grid;
        var (grid, blocks) = (Medium.Grid, layout.Coarse.Blocks);
        cuts = layout.Coarse.Cuts(Axis.X);
        crosses = [.. grid.Axes.Select(axis => new Memo<bool>(() => medium.Crosses(axis)))];
        permeability = [.. grid.Axes.Select(Medium.Permeability)];

        // Ranks share their one block.
        largest = Array.ConvertAll(permeability, field => Array.ConvertAll(
            Nodes.Workers.Map(blocks.Length, n => Largest(field, layout.Coarse.Cells(blocks[n]))), Nodes.Ranks.Max));
        double[] Factors(int axis, int along) => [.. grid.Widths((Axis)along).Select(width => along == axis ? 1 / width : width)];
        factors = [.. permeability.Select((_, axis) => new[] { Factors(axis, 0), Factors(axis, 1), Factors(axis, 2) })];
        faces = new(this);
    }

    public override double Coercivity => scheme.Coercivity(whole, Layout.Coarse.Counts);

    /// <summary>The edges of L between the copies of a node in two blocks.</summary>
    public FarEdge[] Penalties => faces.Edges();

    private Numbering Nodes => Layout.Nodes;

    /// <summary>The largest κ along an axis in a block.</summary>
    public double Largest(GridIndex block, int axis) => largest[axis][Layout.Coarse.Shape.Number(block)];

    /// <summary>σ = γ·κ̄/(√d·hₙ) on one side of a block, with the block beyond if there is one.</summary>
    public double Sigma(GridIndex block, GridIndex? beyond, Side side)
    {
        var axis = side.Normal();
        double Thickness(GridIndex place, Side end) => whole.Widths((Axis)axis)[
            end.LayerOf(whole.IsShared ? Box.Of(whole.Shape) : Layout.Coarse.Cells(place)).Low[axis]];
        var kappa = (Largest(block, axis) + Largest(beyond ?? block, axis)) / 2;
        var thickness = Math.Min(Thickness(block, side), Thickness(beyond ?? block, beyond is null ? side : side.Opposite()));
        return scheme.Penalty * kappa / (Math.Sqrt(whole.Dimension) * thickness);
    }

    public override Block BlockAt(TermSum terms, GridIndex place, Store store) => new DgBlock(terms, place, store);

    public override Face FaceBetween(Block own, Block? other, Side side, Store store) =>
        new DgFace(own, other, side, FaceIntegrals.Of(own, other, side, Sigma(own.Place, other?.Place, side), store));

    public override void WriteResidual(double[] y, double[] u, double[] load)
    {
        Nodes.For(run =>
        {
            y.AsSpan(run).Clear();
            if (load is not [])
                Vectors.AddMultiple(y.AsSpan(run), -1, load.AsSpan(run));
        });
        Layout.ForLines(lines => VolumeTerms(u, lines, addTo: y));
        faces.AddTerms(y, u);
    }

    public override double Energy(double[] v) => Layout.ForLines(lines => VolumeTerms(v, lines, addTo: [])) + faces.Energy(v);

    public override bool Crosses(Axis axis) => crosses[(int)axis].Value;

    /// <summary>The network of the volume terms alone.</summary>
    public Laplacian Volumes() => NetworkAssembly.OfLattice(Nodes, whole.Dimension, WriteWeights);

    protected override Laplacian Assembled() => Volumes().Plus(Penalties);

    private double Largest(ImmutableArray<double> field, Box cells)
    {
        var found = 0.0;
        foreach (var line in cells.Lines())
            found = Math.Max(found, Vectors.Largest(field.AsSpan(Medium.Grid.Shape.Number(line), cells.Shape.X)));
        return found;
    }

    // The sum over the cells around the edge. Each shares κ·volume/width² among its 2^(d−1) edges along the axis.
    private void WriteWeights(GridIndex line, int axis, Span<double> weights)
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
