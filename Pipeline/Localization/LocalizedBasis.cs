namespace CemFunctional;

/// <summary>
/// The offline basis: one function for each mode, and the lift that carries the data of the sides and fixed cells.
/// </summary>
[TypeFormatterSource]
public sealed record LocalizedBasis
{
    internal LocalizedBasis(AuxiliarySpace auxiliary, Localization localization, Basis? basis)
    {
        Auxiliary = auxiliary;
        Localization = localization;
        Made = basis;
    }

    /// <summary>The modes.</summary>
    public AuxiliarySpace Auxiliary { get; internal init; }

    /// <summary>The functions ψ, in the order of the blocks and then of their modes.</summary>
    public ImmutableArray<Field> Functions => Made?.Functions.Value ?? [];

    internal Localization Localization { get; }

    /// <summary>None if there is no offline space.</summary>
    internal Basis? Made { get; }

    /// <summary>The number of functions.</summary>
    internal int Count => Made?.Gluing is null ? Functions.Length : Auxiliary.Dofs;

    /// <summary>Whether its functions come from solves on patches, so that a run can afford more of those.</summary>
    internal bool HasPatches => Made is { Gluing: null };

    /// <summary>Whether the problem has data to lift, and a direct solve of the fine system does that.</summary>
    internal bool HasExactLift => Made is { LiftsExactly: true } && !Vectors.AreZero(Lift());

    // The basis that the functions were made as, if they have been kept for another matrix.
    private LocalizedBasis? Origin { get; init; }

    /// <summary>Whether both come from equal modes and localizations.</summary>
    public bool Equals(LocalizedBasis? other) =>
        other is not null && Auxiliary == other.Auxiliary && Localization == other.Localization;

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
        return new(auxiliary, Localization, Made?.Rebuilt(auxiliary) ?? Localization.Build(auxiliary));
    }

    /// <summary>The same functions and lifts in a system with another matrix.</summary>
    internal LocalizedBasis KeptIn(SnapshotSpace snapshots) => Made is null
        ? Rebuilt(snapshots)
        : new(Auxiliary.KeptIn(snapshots), Localization, new(Made.Functions, Made.Lifting)) { Origin = this };

    /// <summary>The lift at the nodes, relative to the offset. Without an offline space it is a first guess.</summary>
    internal double[] Lift() => Made?.Lifting.Of(Auxiliary.Snapshots) ?? FirstGuess.Of(Auxiliary.Snapshots);

    /// <summary>The combinations of the functions that are known to have no energy: the constant of each sealed region.</summary>
    /// <remarks>
    /// The constant is the sum of its parts' constants, which are modes. Gluing keeps it, since the shares sum to one; and so
    /// does blending, since B·1 = QQᵀ·1 on a free patch. Truncation does not.
    /// </remarks>
    internal IEnumerable<Multiple[]> NullCombinations()
    {
        var (modes, fine) = ((Origin ?? this).Auxiliary, Auxiliary.Snapshots.Form.Fine);
        var form = modes.Snapshots.Form;
        if (!Localization.KeepsConstants || !fine.Regions.AnySealed || modes.Dofs == 0)
            return [];
        static int SealedRegion(FineSystem system, GridIndex place) =>
            system.Layout.NodeAt(place) is >= 0 and var node && system.Regions.IsSealed(system.Regions[node])
                ? system.Regions[node]
                : -1;
        return
            from block in form.Coarse.Blocks
            let parts = form[block].Parts
            from part in Enumerable.Range(0, parts.Count)
            let unknown = parts.Heaviest[part].Unknown
            let region = SealedRegion(form.Fine, form[block].Unknowns[unknown])
            where region >= 0 && SealedRegion(fine, form[block].Unknowns[unknown]) >= 0
            let mode = modes.ConstantOf(block, part)
            where mode >= 0
            let level = modes.ModeValues(form.Coarse.Number(block))[mode][unknown]
            group new Multiple(1 / level, modes.FirstMode(block) + mode) by region into terms
            select terms.ToArray();
    }
}

/// <summary>A term of a combination: a coefficient, and the number of a function.</summary>
internal sealed record Multiple(double Coefficient, int Function);
