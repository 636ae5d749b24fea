namespace CemFunctional;

// The same space for a problem that differs in one part.
public sealed partial record GalerkinSpace
{
    // The space that the functions were made for, if they have been kept for other rock. It follows from the basis.
    private GalerkinSpace? Built { get; init; }

    /// <summary>The same space, enriched or not, for another source.</summary>
    /// <exception cref="CemException">
    /// The source does not fit the medium, is not finite, or leaves a sealed region unbalanced.
    /// </exception>
    public GalerkinSpace WithSource(Source source) => With(Snapshots.WithSource(source));

    /// <summary>The same space, enriched or not, for any load in the source's place.</summary>
    /// <inheritdoc cref="SnapshotSpace.WithLoad" path="/remarks|/exception"/>
    public GalerkinSpace WithLoad(Field load) => With(Snapshots.WithLoad(load));

    /// <summary>The same space, enriched or not, for other pressures and inflows on its sides.</summary>
    /// <remarks>
    /// Inflows, and pressures that vary along a side, take solves on the patches that they touch, for the lift.
    /// </remarks>
    /// <inheritdoc cref="SnapshotSpace.WithBoundary" path="/exception"/>
    public GalerkinSpace WithBoundary(Boundary boundary) => With(Snapshots.WithBoundary(boundary));

    /// <summary>The same space, enriched or not, for other pressures in the same fixed cells.</summary>
    /// <inheritdoc cref="SnapshotSpace.WithFixedCells" path="/exception"/>
    public GalerkinSpace WithFixedCells(IEnumerable<FixedCell> cells) => With(Snapshots.WithFixedCells(cells));

    /// <summary>The same functions and lift, enriched or not, on other rock. Only the coarse matrix is made again.</summary>
    /// <remarks>
    /// That suits a κ that has changed little, or smoothly. The estimate stays as safe as ever, since the first one, or the first
    /// flow, builds the default space of the new rock.
    /// </remarks>
    /// <inheritdoc cref="SnapshotSpace.WithMedium(Medium)" path="/exception"/>
    public GalerkinSpace WithMedium(Medium medium)
    {
        var built = Built ?? this;
        var basis = built.Basis.KeptIn(Snapshots.WithMedium(medium, built.Snapshots.Form));
        return new GalerkinSpace(basis, built) { Built = built }.WithFunctions(OnlineFunctions);
    }

    /// <summary>The offline space that a fresh build would give on other rock, without any online functions.</summary>
    /// <remarks>
    /// A blended or truncated basis makes again only the modes, functions and entries whose patches have changed. Any other makes
    /// all of its functions again.
    /// </remarks>
    /// <inheritdoc cref="SnapshotSpace.WithMedium(Medium)" path="/exception"/>
    public GalerkinSpace RebuiltFor(Medium medium)
    {
        var built = Built ?? this;
        return new(built.Basis.Rebuilt(Snapshots.WithMedium(medium, built.Snapshots.Form)), built);
    }

    private GalerkinSpace With(SnapshotSpace snapshots) =>
        this with { Basis = Basis with { Auxiliary = Auxiliary with { Snapshots = snapshots } } };
}
