namespace CemFunctional;

/// <summary>A user's functions, block by block, with the lift of the default basis.</summary>
internal sealed record CustomBasis(string Name, Func<AuxiliarySpace, GridIndex, IEnumerable<Field>> Rule)
{
    public Basis Of(AuxiliarySpace auxiliary)
    {
        var snapshots = auxiliary.Snapshots;
        var usual = new Memo<Basis>(() => Localization.Default.Build(auxiliary.Dofs > 0 ? auxiliary : snapshots.Auxiliary()));
        var lifts = snapshots.Form.Fine.Conditions.Outlets is [] ? [] : usual.Value.UnitLifts;
        var blocks = snapshots.Coarse.Blocks;
        var byBlock = snapshots.Form.Resources.Map("localization", blocks.Length, n => Made(auxiliary, blocks[n]));
        ImmutableArray<Field> functions = [.. byBlock.SelectMany(own => own)];
        return new(Memo.Of(functions), lifts, load => usual.Value.LiftOf(load));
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
