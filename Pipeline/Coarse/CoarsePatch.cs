namespace CemFunctional;

/// <summary>A box of blocks. <see cref="CoarseGrid"/> makes them.</summary>
public sealed record CoarsePatch
{
    private readonly Box unknowns;

    internal CoarsePatch(CoarseGrid coarse, Box box)
    {
        Coarse = coarse;
        Box = box.IsEmpty ? default : box;
        unknowns = coarse.Unknowns(Box);
    }

    /// <summary>Its blocks, x fastest.</summary>
    public ImmutableArray<GridIndex> Blocks => [.. Box.ToArray()];

    /// <summary>The number of fine unknowns on it.</summary>
    public int Dofs => unknowns.Count;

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
        var own = Coarse.Unknowns(block);
        var before = own.Low.Minus(unknowns.Low);
        var all = unknowns.Shape;
        var inEarlierLayers = before.Z * all.Y * all.X;
        var inEarlierRows = own.Shape.Z * before.Y * all.X;
        var inThisRow = own.Shape.Z * own.Shape.Y * before.X;
        return (inEarlierLayers + inEarlierRows + inThisRow, own.Shape.Count);
    }

    /// <summary>The blocks in both.</summary>
    internal Box Common(CoarsePatch other)
    {
        RequireSameGrid(other);
        return Box.Meet(other.Box);
    }

    internal CoarsePatch Meet(CoarsePatch other) => new(Coarse, Common(other));

    internal CoarsePatch Hull(CoarsePatch other)
    {
        RequireSameGrid(other);
        return new(Coarse, Box.Hull(other.Box));
    }

    internal void RequireSameGrid(CoarsePatch other)
    {
        if (Coarse != other.Coarse)
        {
            throw new CemException("blocks",
                $"A field or patch on {other.Coarse} met one on another coarse grid, {Coarse}. Make both from the same space.");
        }
    }
}
