namespace CemFunctional;

/// <summary>Any set of a coarse grid's blocks.</summary>
internal sealed class BlockSet
{
    private readonly CoarseGrid coarse;
    private readonly bool[] holds;

    public BlockSet(CoarseGrid coarse, Predicate<GridIndex> holds)
    {
        this.coarse = coarse;
        this.holds = Array.ConvertAll([.. coarse.Blocks], holds.Invoke);
    }

    public static BlockSet All(CoarseGrid coarse) => new(coarse, _ => true);

    public static BlockSet None(CoarseGrid coarse) => new(coarse, _ => false);

    public bool Holds(GridIndex block) => holds[coarse.Shape.Number(block)];

    public bool Meets(Box blocks)
    {
        foreach (var block in blocks.Meet(coarse.Whole.Box))
        {
            if (Holds(block))
                return true;
        }

        return false;
    }

    /// <summary>These blocks and some layers around them.</summary>
    public BlockSet Grown(int layers) => new(coarse, block => Meets(coarse.AroundBlock(block, layers).Box));
}
