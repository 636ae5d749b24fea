namespace CemFunctional;

/// <summary>A user's functions, block by block, with the exact lift.</summary>
internal sealed record CustomBasis(string Name, Func<AuxiliarySpace, GridIndex, IEnumerable<Field>> Rule)
{
    public Basis Of(AuxiliarySpace auxiliary)
    {
        var snapshots = auxiliary.Snapshots;
        var blocks = snapshots.Coarse.Blocks;
        var byBlock = snapshots.Form.Resources.Map("localization", blocks.Length, n => Made(auxiliary, blocks[n]));
        ImmutableArray<Field> functions = [.. byBlock.SelectMany(own => own)];
        return new(Memo.Of(functions), new(snapshots.Terms, unitLifts: [], load => ExactLift(snapshots, load)))
        {
            LiftsExactly = true,
        };
    }

    // No local lift suits every basis. A⁻¹g leaves the functions the error that they would have with zero data.
    private static Field ExactLift(SnapshotSpace snapshots, Field load)
    {
        var fine = snapshots.Form.Fine;
        var balanced = fine.Layout.ToVector(load);
        if (fine.Regions.AnySealed)
            fine.Regions.Cancel(balanced, fine.Regions.SealedSums(node => balanced[node]));
        var (whole, g) = (snapshots.FormOn(snapshots.Coarse.Whole), fine.Layout.ToField(balanced));
        var lift = whole.Solve(g);

        // One refinement regains the digits that the contrast costs.
        return lift + whole.Solve(g - snapshots.Form.Apply(lift));
    }

    private Field[] Made(AuxiliarySpace auxiliary, GridIndex block)
    {
        var made = Rule(auxiliary, block)?.ToArray();
        if (made is null || Array.IndexOf(made, null) >= 0)
            throw new CemException("localization", $"The localization '{Name}' gave null for block {block}. Give fields.");
        foreach (var function in made)
        {
            auxiliary.Snapshots.Coarse.Whole.RequireSameGrid(function.Support);
            CemException.Require(function.IsFinite, "localization",
                $"The localization '{Name}' gave block {block} a function that is not finite. Look for a division by zero.");
        }
        return made;
    }
}
