namespace CemFunctional;

/// <summary>One block's snapshot space, with the volume integrals that a scheme gives it.</summary>
/// <remarks>A value on each cell is stored at the cell's first unknown.</remarks>
internal abstract class Block(Medium medium, CoarseGrid coarse, GridIndex place)
{
    public Medium Medium { get; } = medium;

    public GridIndex Place { get; } = place;

    public Box Cells { get; } = coarse.Cells(place);

    /// <summary>Its unknowns, in the lattice of all blocks.</summary>
    public Box Unknowns { get; } = coarse.Unknowns(place);

    /// <summary>The number of its first unknown in a field on all blocks.</summary>
    public int Start { get; } = coarse.Whole.Range(place).Start;

    public GridIndex Shape => Unknowns.Shape;

    /// <summary>∫κ∇v·∇w.</summary>
    public abstract Stencil Stiffness { get; }

    public abstract Parts Parts { get; }

    /// <summary>∫ρvw, given ∫ρ over each cell.</summary>
    public abstract Stencil Mass(CellValues integrals);

    /// <summary>A function's slope along an axis at each cell's centre, times the cell's width.</summary>
    public abstract CellValues Rises(ReadOnlySpan<double> values, int axis);

    /// <summary>A face for each other block that it has links to.</summary>
    public virtual Face[] LinkFaces(Func<GridIndex, Block> blockOfCell, Store store) => [];

    /// <summary>Adds to the weight of each cell with links what the hats' energy on those would be.</summary>
    public virtual void AddLinkWeights(Span<double> weights)
    {
    }

    public double Width(int axis, int cell) => Medium.Grid.Widths((Axis)axis)[cell];

    /// <summary>One component of κ on each cell, times factor(axis, cell) for every axis.</summary>
    public CellValues Weighted(int component, Func<int, int, double> factor) =>
        CellValues.Of(Shape, Cells, Medium.Grid.Shape, Medium.Conducting(component), factor);

    /// <summary>κ·volume/width² of each cell, along an axis.</summary>
    public CellValues Conductances(int axis) =>
        Weighted(axis, (along, cell) => along == axis ? 1 / Width(along, cell) : Width(along, cell));

    /// <summary>The volume of each active cell, and zero for the others.</summary>
    public CellValues Volumes()
    {
        var volumes = CellValues.Of(Shape, Cells, Medium.Grid.Shape, [], Width);
        if (Parts.AreOpen)
            return volumes;
        foreach (var cell in Cells)
        {
            if (!Medium.IsActive(Medium.Grid.Shape.Number(cell)))
                volumes.Values[FirstUnknown(cell)] = 0;
        }
        return volumes;
    }

    /// <summary>The number in this block of a cell's first unknown.</summary>
    public int FirstUnknown(GridIndex cell) => Shape.Number(cell.Minus(Cells.Low));
}
