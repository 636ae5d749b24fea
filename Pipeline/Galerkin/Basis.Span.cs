namespace CemFunctional;

internal partial class Basis
{
    /// <summary>The functions with their coarse matrix, factorized.</summary>
    public virtual CoarseSpan Span(LocalizedBasis basis) => CoarseSystem.Of(basis);

    /// <summary>The space that shows the long-range error which this basis may leave; none if it leaves none.</summary>
    public virtual Memo<GalerkinSpace>? DefaultSpace(LocalizedBasis basis)
    {
        var auxiliary = basis.Auxiliary;
        if (auxiliary.Modes != Modes.Default || auxiliary.Partition != Partition.Hats)
            return new(() => auxiliary.Snapshots.Auxiliary().Localize().Galerkin());
        return basis.Localization == Localization.Default ? null : new(() => auxiliary.Localize().Galerkin());
    }
}

internal sealed partial class GluedBasis
{
    public override CoarseSpan Span(LocalizedBasis basis) => new GluedSpan(basis);

    public override Memo<GalerkinSpace>? DefaultSpace(LocalizedBasis basis) => null;
}
