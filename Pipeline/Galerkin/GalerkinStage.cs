namespace CemFunctional;

/// <summary>The stage from the offline basis to its factorized coarse system.</summary>
public static class GalerkinStage
{
    /// <summary>
    /// Assembles and factorizes the coarse matrix. Functions whose pivot at unit energy is below 1e-13 are left out.
    /// </summary>
    /// <remarks>
    /// With other than the default modes and basis, the default space is built as well, for the error estimate.
    /// </remarks>
    /// <exception cref="CemException">The penalty is too weak.</exception>
    public static GalerkinSpace Galerkin(this LocalizedBasis basis)
    {
        var auxiliary = basis.Auxiliary;
        var hasDefaultModes = auxiliary.Modes == Modes.Default && auxiliary.Partition == Partition.Hats;
        var guard = hasDefaultModes && basis.Localization == Localization.Default
            ? null
            : (hasDefaultModes ? auxiliary : auxiliary.Snapshots.Auxiliary()).Localize().Galerkin();
        return new(basis, CoarseSystem.Empty(auxiliary.Snapshots.Form).With(basis.Functions), guard);
    }
}
