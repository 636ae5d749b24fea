namespace CemFunctional;

/// <summary>The offline basis: one function for each mode, and the lift that carries the sides' pressures.</summary>
public sealed record LocalizedBasis
{
    internal LocalizedBasis(AuxiliarySpace auxiliary, Localization localization, Field[] functions, Field[] unitLifts) =>
        (Auxiliary, Localization, Functions, UnitLifts) = (auxiliary, localization, [.. functions], unitLifts);

    /// <summary>The modes.</summary>
    public AuxiliarySpace Auxiliary { get; internal init; }

    /// <summary>The functions ψ, in the order of the blocks and then of their modes.</summary>
    public ImmutableArray<Field> Functions { get; }

    internal Localization Localization { get; }

    /// <summary>For each of the problem's pressure sides, the lift of unit pressure on it alone.</summary>
    internal Field[] UnitLifts { get; }

    /// <inheritdoc/>
    public override string ToString() => Invariant($"LocalizedBasis of {Functions.Length} functions, {Localization}");

    /// <summary>The lift of the sides' pressures, relative to the datum.</summary>
    internal Field Lift()
    {
        var snapshots = Auxiliary.Snapshots;
        var lift = new Field(snapshots.Coarse.Whole);
        for (var n = 0; n < UnitLifts.Length; n++)
            lift.Add(1, snapshots.Levels.AboveDatum(snapshots.Problem.PressureSides[n]) * UnitLifts[n]);
        return lift;
    }
}
