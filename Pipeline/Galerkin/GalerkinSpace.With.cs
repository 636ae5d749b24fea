namespace CemFunctional;

// The same space for another problem.
public sealed partial record GalerkinSpace
{
    // The space that the functions were made for, if they have been kept for another matrix. It follows from the basis.
    private GalerkinSpace? Built { get; init; }

    /// <summary>The same functions and lift, enriched or not, for any problem on this grid.</summary>
    /// <remarks>
    /// Other sources and rates cost nothing. Inflows, and pressures that vary along a side, take solves on the patches that they
    /// touch, for the lift. Other coefficients make the coarse matrix again where they have changed. That suits a small or smooth
    /// change. The estimate stays as safe as ever, since the first one then builds the default space of the new problem.
    /// </remarks>
    /// <inheritdoc cref="SnapshotSpace.With(Problem)" path="/exception"/>
    public GalerkinSpace With(Problem problem) => KeptIn(Snapshots.With(problem));

    /// <summary>The same for another source.</summary>
    /// <inheritdoc cref="SnapshotSpace.With(Problem)" path="/exception"/>
    public GalerkinSpace WithSource(Source source) => KeptIn(Snapshots.WithSource(source));

    /// <summary>The same for a source f that is given as a function of the fine space.</summary>
    /// <inheritdoc cref="SnapshotSpace.WithLoad" path="/exception"/>
    [System.Runtime.CompilerServices.OverloadResolutionPriority(-1)]
    public GalerkinSpace WithSource(Field density) => KeptIn(Snapshots.WithSource(density));

    /// <summary>The same for any load in the source's place.</summary>
    /// <inheritdoc cref="SnapshotSpace.WithLoad" path="/remarks|/exception"/>
    public GalerkinSpace WithLoad(Field load) => KeptIn(Snapshots.WithLoad(load));

    /// <summary>The same for other conditions on the sides.</summary>
    /// <inheritdoc cref="SnapshotSpace.With(Problem)" path="/exception"/>
    public GalerkinSpace WithBoundary(Boundary boundary) => KeptIn(Snapshots.WithBoundary(boundary));

    /// <summary>The same for other fixed cells.</summary>
    /// <inheritdoc cref="SnapshotSpace.With(Problem)" path="/exception"/>
    public GalerkinSpace WithFixedCells(IEnumerable<FixedCell> cells) => KeptIn(Snapshots.WithFixedCells(cells));

    /// <summary>The same on other rock.</summary>
    /// <inheritdoc cref="SnapshotSpace.With(Problem)" path="/exception"/>
    public GalerkinSpace WithMedium(Medium medium) => KeptIn(Snapshots.WithMedium(medium));

    /// <summary>The offline space that a fresh build would give on other rock, without any online functions.</summary>
    /// <remarks>
    /// A blended or truncated basis makes again only the modes, functions and entries whose patches have changed. Any other makes
    /// all of its functions again.
    /// </remarks>
    /// <inheritdoc cref="SnapshotSpace.With(Problem)" path="/exception"/>
    public GalerkinSpace RebuiltFor(Medium medium) => RebuiltIn(Snapshots.WithMedium(medium));

    /// <summary>The same for any problem on this grid.</summary>
    /// <inheritdoc cref="SnapshotSpace.With(Problem)" path="/exception"/>
    [System.Runtime.CompilerServices.OverloadResolutionPriority(-1)]
    public GalerkinSpace RebuiltFor(Problem problem) => RebuiltIn(Snapshots.With(problem));

    private GalerkinSpace RebuiltIn(SnapshotSpace snapshots)
    {
        var built = Built ?? this;
        return new(built.Basis.Rebuilt(snapshots.Since(built.Snapshots.Form)), built);
    }

    private GalerkinSpace KeptIn(SnapshotSpace snapshots)
    {
        if (snapshots.Form == Snapshots.Form)
            return this with { Basis = Basis with { Auxiliary = Auxiliary with { Snapshots = snapshots } } };
        var built = Built ?? this;
        var basis = built.Basis.KeptIn(Built is null ? snapshots : snapshots.Since(built.Snapshots.Form));
        return new GalerkinSpace(basis, built) { Built = basis.Made is null ? null : built }.WithFunctions(OnlineFunctions);
    }
}
