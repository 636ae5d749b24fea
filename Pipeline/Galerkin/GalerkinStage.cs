namespace CemFunctional;

/// <summary>The stage from the offline basis to its factorized coarse system.</summary>
public static class GalerkinStage
{
    /// <summary>
    /// Assembles and factorizes the coarse matrix. Functions whose pivot at unit energy is below 1e-13 are left out.
    /// </summary>
    /// <remarks>
    /// With other than the default modes and basis, the first error estimate or flow builds the default space as well.
    /// </remarks>
    /// <exception cref="CemException">The penalty is too weak.</exception>
    public static GalerkinSpace Galerkin(this LocalizedBasis basis) => new(basis, CoarseSystem.Of(basis), DefaultSpaceFor(basis));

    private static Memo<GalerkinSpace>? DefaultSpaceFor(LocalizedBasis basis)
    {
        var auxiliary = basis.Auxiliary;
        if (auxiliary.Modes != Modes.Default || auxiliary.Partition != Partition.Hats)
            return new(() => auxiliary.Snapshots.Auxiliary().Localize().Galerkin());
        if (basis.Localization != Localization.Default)
            return new(() => auxiliary.Localize().Galerkin());
        return null;
    }
}
