namespace CemFunctional;

/// <summary>What the residual says on ω, the blocks around one coarse node.</summary>
/// <param name="DualSquare">δ² = rᵀ(A on ω)⁻¹r.</param>
/// <param name="Correction">
/// (B on ω)⁻¹(χ·r), the default online function. It is made while the factor is at hand, which would cost more to fetch again.
/// </param>
internal sealed record NodeResidual(double DualSquare, Field Correction)
{
    public static NodeResidual[] OfAll(AuxiliarySpace auxiliary, Field residual)
    {
        var coarse = auxiliary.Snapshots.Coarse;
        return auxiliary.Snapshots.Form.Resources.Map("indicators", coarse.Nodes.Length, n =>
            auxiliary.Patches.With(coarse.AroundNode(coarse.Nodes[n]), patch =>
                new NodeResidual(patch.DualSquare(residual), patch.SolveB(auxiliary.Hat(coarse.Nodes[n]) * residual))));
    }
}
