namespace CemFunctional;

/// <summary>One block's snapshot space, which is all of Q1 on it, with its volume integrals.</summary>
internal sealed class Block
{
    // ∫vw and ∫v′w′ for linear v and w on a cell of width 1.
    private static readonly LineElement LineMass = new(1.0 / 3, 1.0 / 6), LineStiffness = new(1, -1);

    public Block(Medium medium, CoarseGrid coarse, GridIndex place)
    {
        (Medium, Place, Cells, Nodes) = (medium, place, coarse.Cells(place), coarse.FineNodes(place));
        Stiffness = new(Shape);
        var conductances = new CellValues[medium.Grid.Dimension];
        for (var axis = 0; axis < conductances.Length; axis++)
        {
            conductances[axis] = Weighted(axis, (along, cell) => along == axis ? 1 / Width(along, cell) : Width(along, cell));
            Stiffness.Add(conductances[axis].Values, Element(0), Element(1), Element(2));
            LineElement Element(int along) => along == axis ? LineStiffness : LineMass;
        }
        Parts = new(conductances, Cells.Shape, Stiffness);
    }

    public Medium Medium { get; }

    public GridIndex Place { get; }

    public Box Cells { get; }

    /// <summary>Its fine nodes, in the lattice of all blocks.</summary>
    public Box Nodes { get; }

    public GridIndex Shape => Nodes.Shape;

    /// <summary>∫κ∇v·∇w.</summary>
    public Stencil Stiffness { get; }

    public Parts Parts { get; }

    /// <summary>∫ρvw on a block or a face, given ∫ρ over each cell.</summary>
    public static Stencil Mass(CellValues integrals) =>
        new Stencil(integrals.Nodes).Add(integrals.Values, LineMass, LineMass, LineMass);

    public double Width(int axis, int cell) => Medium.Grid.Widths((Axis)axis)[cell];

    /// <summary>One component of κ on each cell, times factor(axis, cell) for every axis.</summary>
    public CellValues Weighted(int component, Func<int, int, double> factor) =>
        CellValues.Of(Shape, Cells, Medium.Grid.Shape, Medium.Permeability((Axis)component).AsSpan(), factor);

    /// <summary>The volume of each active cell.</summary>
    public CellValues Volumes()
    {
        var volumes = CellValues.Of(Shape, Cells, Medium.Grid.Shape, [], Width);
        foreach (var cell in Parts.AreOpen ? default : Cells)
            volumes.Values[Corner(cell)] *= Medium.IsActive(Medium.Grid.Shape.Number(cell)) ? 1 : 0;
        return volumes;
    }

    /// <summary>The number in this block of a cell's lowest node.</summary>
    public int Corner(GridIndex cell) => Shape.Number(cell.Minus(Cells.Low));

    /// <summary>The largest value of one component of κ.</summary>
    public double LargestPermeability(int component)
    {
        var (largest, grid) = (0.0, Medium.Grid.Shape);
        foreach (var line in Cells.Lines())
        {
            foreach (var value in Medium.Permeability((Axis)component).AsSpan(grid.Number(line), Cells.Shape.X))
                largest = value > largest ? value : largest;
        }
        return largest;
    }
}
