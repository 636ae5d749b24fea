namespace CemFunctional;

/// <summary>The offline basis: one function for each mode, and the lift that carries the sides' pressures.</summary>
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

    /// <summary>For each of the problem's Dirichlet sides, the lift of unit pressure on it alone.</summary>
    internal Field[] UnitLifts => Made.UnitLifts;

    /// <summary>Whether both come from equal modes and localizations.</summary>
    public bool Equals(LocalizedBasis? other) =>
        other is not null && Auxiliary == other.Auxiliary && Localization == other.Localization;

    /// <inheritdoc/>
    public override int GetHashCode() => Auxiliary.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"LocalizedBasis of {(Made.Functions.IsKnown ? Functions.Length : Auxiliary.Dofs)} functions, {Localization}");

    /// <summary>The lift of the sides' pressures, relative to the datum.</summary>
    internal Field Lift()
    {
        var snapshots = Auxiliary.Snapshots;
        var lift = Field.Zero(snapshots.Coarse);
        var sides = snapshots.Problem.PressureSides;
        for (var n = 0; n < sides.Length; n++)
            lift += snapshots.Datum.AboveDatum(sides[n]) * UnitLifts[n];
        return lift;
    }

    /// <summary>The combinations of the functions that are known to have no energy: the constant of each sealed region.</summary>
    /// <remarks>
    /// The constant is the sum of its parts' constants, which are modes. Gluing keeps it, since the shares sum to one; and so
    /// does blending, since B·1 = QQᵀ·1 on a free patch. Truncation does not.
    /// </remarks>
    internal IEnumerable<Multiple[]> NullCombinations()
    {
        var form = Auxiliary.Snapshots.Form;
        var regions = Auxiliary.Snapshots.Datum.Regions;
        if (!Localization.KeepsConstants || !regions.AnyFloats)
            return [];
        return
            from block in form.Coarse.Blocks
            let parts = form[block].Parts
            from part in Enumerable.Range(0, parts.Count)
            let region = regions.Of(block, part)
            where regions.Floats[region]
            let mode = Auxiliary.ConstantOf(block, part)
            let level = Auxiliary.ModeValues(form.Coarse.Number(block))[mode][parts.Heaviest[part].Unknown]
            group new Multiple(1 / level, Auxiliary.FirstMode(block) + mode) by region into terms
            select terms.ToArray();
    }
}

/// <summary>A term of a combination: a coefficient, and the number of a function.</summary>
internal sealed record Multiple(double Coefficient, int Function);
