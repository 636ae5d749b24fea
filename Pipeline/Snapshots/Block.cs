namespace CemFunctional;

/// <summary>One block's snapshot space, with the volume integrals that a scheme gives it.</summary>
/// <remarks>A value on each cell is stored at the cell's first unknown.</remarks>
internal abstract class Block(TermSum terms, GridIndex place)
{
    private readonly NodeLayout layout = terms.Layout;
    private readonly double mobility = terms.Diffusion.Mobility;
    private readonly ImmutableArray<double> reaction = Array.Find(terms.Others, term => !term.Density.IsEmpty)?.Density ?? [];

    public Medium Medium { get; } = terms.Diffusion.Medium;

    public GridIndex Place { get; } = place;

    public Box Cells { get; } = terms.Layout.Coarse.Cells(place);

    /// <summary>Its unknowns, in the lattice of all blocks.</summary>
    public Box Unknowns { get; } = terms.Layout.Coarse.Unknowns(place);

    /// <summary>The number of its first unknown in a field on all blocks.</summary>
    public int Start { get; } = terms.Layout.Coarse.Whole.Range(place).Start;

    public GridIndex Shape => Unknowns.Shape;

    /// <summary>∫κ∇v·∇w.</summary>
    public Stencil Stiffness { get; private set; } = null!;

    /// <summary>The stiffness, with the entries that all other terms have on the block.</summary>
    public Stencil Matrix { get; private set; } = null!;

    public Parts Parts { get; private set; } = null!;

    /// <summary>∫c over each cell; empty without a reaction.</summary>
    public double[] Reactions => reaction.IsEmpty ? [] : Integrals(reaction.AsSpan()).Values;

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

    /// <summary>One component of κ on each free cell, times factor(axis, cell) for every axis.</summary>
    public CellValues Weighted(int component, Func<int, int, double> factor)
    {
        var values = CellValues.Of(Shape, Cells, Medium.Grid.Shape, Medium.Conducting(component), factor);
        Vectors.Scale(values.Values, mobility);
        return OnFreeCells(values);
    }

    /// <summary>κ·volume/width² of each cell, along an axis.</summary>
    public CellValues Conductances(int axis) =>
        Weighted(axis, (along, cell) => along == axis ? 1 / Width(along, cell) : Width(along, cell));

    /// <summary>∫ρ over each free cell, and zero for the others, given ρ as a cell array. An empty one stands for 1.</summary>
    public CellValues Integrals(ReadOnlySpan<double> density = default)
    {
        var (values, geometry) = (new double[Shape.Count], Medium.Geometry);
        foreach (var line in Cells.Lines())
        {
            var own = values.AsSpan(FirstUnknown(line), Cells.Shape.X);
            geometry.WriteVolumes(line, own);
            if (!density.IsEmpty)
                Vectors.Multiply(own, density.Slice(Medium.Grid.Shape.Number(line), own.Length), own);
        }

        return OnFreeCells(new(Shape, values));
    }

    /// <summary>The number in this block of a cell's first unknown.</summary>
    public int FirstUnknown(GridIndex cell) => Shape.Number(cell.Minus(Cells.Low));

    /// <summary>Ends a scheme's constructor: adds the other terms to a stiffness, and finds its parts.</summary>
    /// <param name="sum">The terms.</param>
    /// <param name="stiffness">The stiffness.</param>
    /// <param name="edges">For each axis, a weight from each unknown to the next; none if all of those are joined.</param>
    /// <param name="store">Where to keep the matrix.</param>
    protected void Complete(TermSum sum, Stencil stiffness, double[][]? edges, Store store)
    {
        StencilTerm[] own = [.. sum.Others.SelectMany(term => term.On(this))];
        Stiffness = stiffness;
        Matrix = own is [] ? stiffness : stiffness.Plus(own, Unknowns.Low, store);
        Parts = new(this, edges, unknown => layout.NodeAt(Unknowns[unknown]) >= 0);
    }

    private CellValues OnFreeCells(CellValues values)
    {
        foreach (var line in layout.IsFull ? default : Cells.Lines())
        {
            var own = values.Values.AsSpan(FirstUnknown(line), Cells.Shape.X);
            var isFree = layout.FreeIn(line);
            for (var x = 0; x < own.Length; x++)
                own[x] = isFree[x] ? own[x] : 0;
        }

        return values;
    }
}
