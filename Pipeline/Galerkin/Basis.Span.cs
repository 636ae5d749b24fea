namespace CemFunctional;

internal partial class Basis
{
    /// <summary>The functions with their coarse matrix, factorized.</summary>
    /// <remarks>It may take entries from a space on the form that the basis's came from.</remarks>
    public virtual Memo<CoarseSpan> Span(LocalizedBasis basis, GalerkinSpace? earlier) =>
        Memo.Of<CoarseSpan>(CoarseSystem.Of(basis, earlier?.System));

    /// <summary>The flows of a solution whose residual vanishes on this basis, if it needs no default space.</summary>
    public virtual Func<Outlet, double> Flows(Solution solution) => CorrectedFlows.ByLifts(solution, UnitLifts);

    /// <summary>The space that shows the long-range error which this basis may leave; none if it leaves none.</summary>
    public virtual Memo<GalerkinSpace>? DefaultSpace(LocalizedBasis basis)
    {
        var auxiliary = basis.Auxiliary;
        if (auxiliary.Modes != Modes.Default || auxiliary.Partition != Partition.Hats || auxiliary.KeptFrom is not null)
            return new(() => auxiliary.Snapshots.Auxiliary().Localize().Galerkin());
        return basis.Localization == Localization.Default ? null : new(() => auxiliary.Localize().Galerkin());
    }
}

internal sealed partial class GluedBasis
{
    public override Memo<CoarseSpan> Span(LocalizedBasis basis, GalerkinSpace? earlier) =>
        Memo.Of<CoarseSpan>(new GluedSpan(basis));

    public override Memo<GalerkinSpace>? DefaultSpace(LocalizedBasis basis) => null;
}

internal sealed partial class EmptyBasis
{
    // Even an empty coarse system assembles the blocks, so it waits until functions are added.
    public override Memo<CoarseSpan> Span(LocalizedBasis basis, GalerkinSpace? earlier) => new(() => CoarseSystem.Of(basis));

    public override Func<Outlet, double> Flows(Solution solution) => CorrectedFlows.ByShares(solution);

    public override Memo<GalerkinSpace>? DefaultSpace(LocalizedBasis basis) => null;
}
