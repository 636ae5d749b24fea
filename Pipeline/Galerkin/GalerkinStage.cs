namespace CemFunctional;

/// <summary>The stage from the offline basis to its factorized coarse system.</summary>
public static class GalerkinStage
{
    /// <summary>
    /// Assembles and factorizes the coarse matrix. Functions whose pivot at unit energy is below 1e-13 are left out.
    /// </summary>
    /// <remarks>
    /// Unless the basis is glued or the default, the first error estimate or flow builds the default space as well.
    /// </remarks>
    /// <exception cref="CemException">The penalty is too weak.</exception>
    public static GalerkinSpace Galerkin(this LocalizedBasis basis)
    {
        ThrowIfNull(basis);
        CoarseSpan span = basis.Localization.IsGlued ? new GluedSpan(basis) : CoarseSystem.Of(basis);
        return new(basis, span, Border.Empty, DefaultSpaceFor(basis), new(CoupledSpanFor(basis, span)));
    }

    private static Memo<GluedSpan> CoupledSpanFor(LocalizedBasis basis, CoarseSpan span)
    {
        var auxiliary = basis.Auxiliary;
        if (auxiliary.Modes.CoupledBelow is null)
            return new(() => new(auxiliary.Snapshots.Auxiliary(Modes.Coupled()).Localize(Localization.Glued)));
        return new(() => span as GluedSpan ?? new(auxiliary.Localize(Localization.Glued)));
    }

    private static Memo<GalerkinSpace>? DefaultSpaceFor(LocalizedBasis basis)
    {
        var auxiliary = basis.Auxiliary;
        if (basis.Localization.IsGlued)
            return null;
        if (auxiliary.Modes != Modes.Default || auxiliary.Partition != Partition.Hats)
            return new(() => auxiliary.Snapshots.Auxiliary().Localize().Galerkin());
        if (basis.Localization != Localization.Default)
            return new(() => auxiliary.Localize().Galerkin());
        return null;
    }
}
