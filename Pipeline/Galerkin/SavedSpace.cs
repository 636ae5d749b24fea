namespace CemFunctional;

/// <summary>The values of a function, block after block, on a box of blocks.</summary>
internal sealed record SavedField(Box Support, ArraySegment<double> Values)
{
    public static SavedField Of(Field field) => new(field.Support.Box, field.Values);
}

/// <summary>
/// A space apart from its problem: its modes, offline and online functions, and lifts. It can be saved, and then takes any
/// source, rates and side values on the same rock.
/// </summary>
public sealed partial record SavedSpace
{
    private SavedSpace(Scheme scheme, ImmutableArray<int> blocks, ulong[] fingerprint)
    {
        Scheme = scheme;
        Blocks = blocks;
        Fingerprints = fingerprint;
    }

    /// <summary>The discretization that it belongs to.</summary>
    public Scheme Scheme { get; }

    /// <summary>The number of blocks along each axis.</summary>
    public ImmutableArray<int> Blocks { get; }

    private ulong[] Fingerprints { get; }

    // Each mode's eigenvalue, and then for each block the first that it leaves out.
    private double[] Eigenvalues { get; init; } = [];

    private SavedField[] Modes { get; init; } = [];

    private SavedField[] Offline { get; init; } = [];

    private SavedField[] Online { get; init; } = [];

    // The lift of unit pressure on each grounded row; and the load of any other data, with its lift.
    private SavedField[] UnitLifts { get; init; } = [];

    private SavedField[] OtherLift { get; init; } = [];

    private bool HasOfflineSpace { get; init; }

    private bool IsHarmonic { get; init; }

    private bool KeepsConstants { get; init; }

    private bool SpansLongRange { get; init; }

    /// <summary>All that a space holds, without a copy of its functions.</summary>
    /// <exception cref="CemException">Several ranks share the grid.</exception>
    public static SavedSpace Of(GalerkinSpace space)
    {
        ThrowIfNull(space);
        var (snapshots, auxiliary, lifting) = (space.Snapshots, space.Auxiliary, space.Basis.Made?.Lifting);
        snapshots.Form.RequireWhole();
        static SavedField[] Saved(IEnumerable<Field> fields) => [.. fields.Select(SavedField.Of)];

        // Lifts that were made for another matrix may belong to other rows. They are then left out, and made again on loading.
        var hasUnitLifts = lifting?.Terms.GroundedRows.SequenceEqual(snapshots.Terms.GroundedRows) == true;
        var (blocks, isOwn) = (snapshots.Coarse.Blocks, auxiliary.KeptFrom is null);
        return new(snapshots.Scheme, snapshots.Coarse.Counts, Fingerprint.Of(snapshots))
        {
            Eigenvalues =
                [.. blocks.SelectMany(block => auxiliary.Eigenvalues(block)), .. blocks.Select(auxiliary.NextEigenvalue)],
            Modes = Saved(blocks.SelectMany(block => auxiliary.Eigenfunctions(block))),
            Offline = Saved(space.Basis.Functions),
            Online = Saved(space.OnlineFunctions),
            UnitLifts = Saved(hasUnitLifts ? lifting!.UnitLifts : []),
            OtherLift = Saved(hasUnitLifts && lifting!.Rest(snapshots.Offset) is var (load, lift) ? [load, lift] : []),
            HasOfflineSpace = lifting is not null,
            IsHarmonic = auxiliary.Partition.IsHarmonic,
            KeepsConstants = isOwn && space.Basis.Localization.KeepsConstants && auxiliary.Modes.Eigenproblem.LeadsWithConstants,
            SpansLongRange = auxiliary.SpansLongRange && space.Basis.Localization.SpansLongRange,
        };
    }

    /// <summary>The space for a problem, which may have any source, rates and side values.</summary>
    /// <remarks>Inflows and varying pressures that it has not seen are lifted as in the blended basis.</remarks>
    /// <exception cref="CemException">
    /// The problem has another grid, rock, scheme or blocks; or other kinds of sides, fixed cells, wells or reaction. For those,
    /// load the space on its own problem, and go on by <see cref="GalerkinSpace.With(Problem)"/>.
    /// </exception>
    public GalerkinSpace For(SnapshotSpace snapshots)
    {
        ThrowIfNull(snapshots);
        snapshots.Form.RequireWhole();
        Fingerprint.Require(Fingerprints, snapshots);
        Field[] Restored(SavedField[] fields) => Array.ConvertAll(fields, field => Restore(field, snapshots.Coarse));
        var auxiliary = Modes is [] ? snapshots.Auxiliary(CemFunctional.Modes.None) : Auxiliary(snapshots, Restored(Modes));
        var lifting = new Lifting(snapshots.Terms, Restored(UnitLifts), load => BlendedBasis.Lift(auxiliary, layers: 1, load),
            Restored(OtherLift) is [var other, var lift] ? new(other, lift) : null);
        var basis = HasOfflineSpace ? new Basis(Memo.Of<ImmutableArray<Field>>([.. Restored(Offline)]), lifting) : null;
        var localization = Localization.Saved(this, KeepsConstants, SpansLongRange);
        return new(new LocalizedBasis(auxiliary, localization, basis), earlier: null, Restored(Online));
    }

    /// <summary>Whether both belong to one problem, and hold equal functions.</summary>
    public bool Equals(SavedSpace? other)
    {
        static bool AreEqual(SavedField one, SavedField two) =>
            one.Support == two.Support && one.Values.AsSpan().SequenceEqual(two.Values);
        static bool AreAlike(SavedField[] own, SavedField[] others) =>
            own.Length == others.Length && !own.Zip(others, AreEqual).Contains(false);
        return ReferenceEquals(this, other) || (other is not null && Fingerprints.SequenceEqual(other.Fingerprints)
            && !Groups.Zip(other.Groups, AreAlike).Contains(false));
    }

    /// <inheritdoc/>
    public override int GetHashCode() => Fingerprints[0].GetHashCode();

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"SavedSpace of {Offline.Length} offline and {Online.Length} online functions, {Scheme}");

    private SavedField[][] Groups => [Modes, Offline, Online, UnitLifts, OtherLift];

    private static Field Restore(SavedField field, CoarseGrid coarse)
    {
        var fits = field.Support.IsEmpty || coarse.Whole.Box.Meet(field.Support) == field.Support;
        return fits && new CoarsePatch(coarse, field.Support) is var support && support.Dofs == field.Values.Count
            ? new(support, field.Values)
            : throw new CemException("space", "A saved function does not fit its blocks. Save the space again.");
    }

    private AuxiliarySpace Auxiliary(SnapshotSpace snapshots, Field[] modes)
    {
        var (coarse, partition) = (snapshots.Coarse, IsHarmonic ? Partition.Harmonic : Partition.Hats);
        var byBlock = Enumerable.Range(0, modes.Length).ToLookup(mode => modes[mode].Support.Box.Low);
        Eigenpairs PairsOf(GridIndex block, int number) => new(
            Values: [.. byBlock[block].Select(mode => Eigenvalues[mode])],
            Vectors: [.. byBlock[block].Select(mode => modes[mode].Values.ToArray())],
            Duals: [],
            Next: Eigenvalues[modes.Length + number]);
        Eigenpairs[] pairs = [.. coarse.Blocks.Select(PairsOf)];
        var rule = CemFunctional.Modes.Saved(this, block => byBlock[block].Count());
        return new(snapshots, rule, partition, pairs, BlockModes.Spanning(snapshots.Form, pairs, partition));
    }
}
