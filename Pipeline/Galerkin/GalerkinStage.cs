namespace CemFunctional;

/// <summary>The stage from the offline basis to its factorized coarse system.</summary>
public static class GalerkinStage
{
    /// <summary>
    /// Assembles and factorizes the coarse matrix. Functions whose pivot at unit energy is below 1e-13 are left out.
    /// </summary>
    /// <remarks>
    /// Unless the basis is glued or the default, the first error estimate builds the default space as well.
    /// </remarks>
    /// <exception cref="CemException">The penalty is too weak.</exception>
    public static GalerkinSpace Galerkin(this LocalizedBasis basis)
    {
        ThrowIfNull(basis);
        return new(basis, earlier: null);
    }
}
