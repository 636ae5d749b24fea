namespace CemFunctional;

/// <summary>A box of blocks. <see cref="CoarseGrid"/> makes them.</summary>
public sealed record CoarsePatch
{
    private readonly Box nodes;

    internal CoarsePatch(CoarseGrid coarse, Box box)
    {
        (Coarse, Box) = (coarse, box.IsEmpty ? default : box);
        nodes = coarse.FineNodes(Box);
    }

    /// <summary>Its blocks, x fastest.</summary>
    public ImmutableArray<GridIndex> Blocks => [.. Box.ToArray()];

    /// <summary>The number of fine unknowns on it.</summary>
    public int Dofs => nodes.Count;

    internal CoarseGrid Coarse { get; }

    internal Box Box { get; }

    /// <summary>Whether it holds a block.</summary>
    public bool Contains(GridIndex block) => Box.Holds(block);

    /// <summary>The patch and some layers of blocks around it, as far as the grid goes.</summary>
    /// <exception cref="CemException">The layers are negative.</exception>
    public CoarsePatch Grown(int layers) => layers switch
    {
        0 => this,
        > 0 => new(Coarse, Box.Grown(Math.Min(layers, Grid.MaxCells)).Meet(Coarse.Whole.Box)),
        _ => throw new CemException("layers", Invariant($"A patch cannot have {layers} layers. Give 0 or more.")),
    };

    /// <inheritdoc/>
    public override string ToString() =>
        Box.IsEmpty ? "no blocks" : Invariant($"blocks {Box.Low} to {Box.High.Shifted(-1)}, {Dofs} unknowns");

    /// <summary>Where a block's unknowns stand in a vector that runs through the patch block by block.</summary>
    internal (int Start, int Count) Range(GridIndex block)
    {
        var own = Coarse.FineNodes(block);
        var (before, shape, all) = (own.Low.Minus(nodes.Low), own.Shape, nodes.Shape);
        return (before.Z * all.X * all.Y + shape.Z * (before.Y * all.X + shape.Y * before.X), shape.Count);
    }

    /// <summary>The blocks in both.</summary>
    internal Box Common(CoarsePatch other) => Box.Meet(other.Box).Meet(Shared(other).Whole.Box);

    internal CoarsePatch Meet(CoarsePatch other) => new(Coarse, Common(other));

    internal CoarsePatch Hull(CoarsePatch other) => new(Shared(other), Box.Hull(other.Box));

    /// <summary>The coarse grid of both.</summary>
    internal CoarseGrid Shared(CoarsePatch other) => Coarse == other.Coarse ? Coarse : throw new CemException("blocks",
        $"A field or patch on {other.Coarse} met one on another coarse grid, {Coarse}. Make both from the same space.");
}
