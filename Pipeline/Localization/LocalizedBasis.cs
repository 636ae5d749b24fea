namespace CemFunctional;

/// <summary>
/// The offline basis: one function for each mode, and the lift that carries the data of the sides and fixed cells.
/// </summary>
[TypeFormatterSource]
public sealed record LocalizedBasis
{
    internal LocalizedBasis(AuxiliarySpace auxiliary, Localization localization, Basis basis)
    {
        Auxiliary = auxiliary;
        Localization = localization;
        Made = basis;
    }

    /// <summary>The modes.</summary>
    public AuxiliarySpace Auxiliary { get; internal init; }

    /// <summary>The functions ψ, in the order of the blocks and then of their modes.</summary>
    public ImmutableArray<Field> Functions => Made.Functions.Value;

    internal Localization Localization { get; }

    internal Basis Made { get; }

    /// <summary>The number of functions. Those that are not yet written out are one for each mode.</summary>
    internal int Count => Made.Functions.IsKnown ? Functions.Length : Auxiliary.Dofs;

    /// <summary>For each of the problem's outlets, the lift of unit pressure on it alone.</summary>
    internal Field[] UnitLifts => Made.UnitLifts;

    /// <summary>Whether both come from equal modes and localizations.</summary>
    public bool Equals(LocalizedBasis? other) =>
        other is not null && Auxiliary == other.Auxiliary && Localization == other.Localization
            && Made.KeptFrom == other.Made.KeptFrom;

    /// <inheritdoc/>
    public override int GetHashCode() => Auxiliary.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"LocalizedBasis of {Count} functions, {Localization}");

    /// <summary>What a fresh build would give a system whose form came from this one's.</summary>
    internal LocalizedBasis Rebuilt(SnapshotSpace snapshots)
    {
        var auxiliary = Auxiliary.KeptFrom is null
            ? Auxiliary.Rebuilt(snapshots)
            : snapshots.Auxiliary(Auxiliary.Modes, Auxiliary.Partition);
        return new(auxiliary, Localization, Made.Rebuilt(auxiliary) ?? Localization.Build(auxiliary));
    }

    /// <summary>The same functions in a system on other rock.</summary>
    internal LocalizedBasis KeptIn(SnapshotSpace snapshots) =>
        Count == 0 ? Rebuilt(snapshots) : new(Auxiliary.KeptIn(snapshots), Localization, new KeptBasis(this));

    /// <summary>The lift of the problem's data, relative to the datum.</summary>
    internal Field Lift() => Auxiliary.Snapshots.WholeLayout.ToField(Made.Lift(Auxiliary.Snapshots));

    /// <summary>The combinations of the functions that are known to have no energy: the constant of each sealed region.</summary>
    /// <remarks>
    /// The constant is the sum of its parts' constants, which are modes. Gluing keeps it, since the shares sum to one; and so
    /// does blending, since B·1 = QQᵀ·1 on a free patch. Truncation does not.
    /// </remarks>
    internal IEnumerable<Multiple[]> NullCombinations()
    {
        var form = Auxiliary.Snapshots.Form;
        var regions = form.Fine.Regions;
        if (!Localization.KeepsConstants || !regions.AnySealed || Auxiliary.Dofs == 0)
            return [];
        return
            from block in form.Coarse.Blocks
            let parts = form[block].Parts
            from part in Enumerable.Range(0, parts.Count)
            let unknown = parts.Heaviest[part].Unknown
            let region = regions[form.Fine.Layout.NodeAt(form[block].Unknowns[unknown])]
            where regions.IsSealed(region)
            let mode = Auxiliary.ConstantOf(block, part)
            where mode >= 0
            let level = Auxiliary.ModeValues(form.Coarse.Number(block))[mode][unknown]
            group new Multiple(1 / level, Auxiliary.FirstMode(block) + mode) by region into terms
            select terms.ToArray();
    }
}

/// <summary>A term of a combination: a coefficient, and the number of a function.</summary>
internal sealed record Multiple(double Coefficient, int Function);
