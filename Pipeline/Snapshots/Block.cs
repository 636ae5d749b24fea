namespace CemFunctional;

/// <summary>One block's snapshot space, with the volume integrals that a scheme gives it.</summary>
/// <remarks>A value on each cell is stored at the cell's first unknown.</remarks>
internal abstract class Block(FineSystem fine, GridIndex place)
{
    private readonly ImmutableArray<double> reaction = fine.Conditions.Reaction;

    public Medium Medium { get; } = fine.Medium;

    public GridIndex Place { get; } = place;

    public Box Cells { get; } = fine.Layout.Coarse.Cells(place);

    /// <summary>Its unknowns, in the lattice of all blocks.</summary>
    public Box Unknowns { get; } = fine.Layout.Coarse.Unknowns(place);

    /// <summary>The number of its first unknown in a field on all blocks.</summary>
    public int Start { get; } = fine.Layout.Coarse.Whole.Range(place).Start;

    public GridIndex Shape => Unknowns.Shape;

    /// <summary>∫κ∇v·∇w.</summary>
    public abstract Stencil Stiffness { get; }

    /// <summary>The block's own terms: the stiffness, with the reaction, its Robin faces and its fixed cells.</summary>
    public abstract Stencil Matrix { get; }

    /// <summary>∫c over each cell; empty without a reaction.</summary>
    public double[] Reactions =>
        field ??= reaction.IsEmpty ? [] : CellValues.Of(Shape, Cells, Medium.Grid.Shape, reaction.AsSpan(), Width).Values;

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
