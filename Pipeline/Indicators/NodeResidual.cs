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
        var (coarse, arena) = (auxiliary.Snapshots.Coarse, new Arena());
        return auxiliary.Snapshots.Form.Resources.Map("indicators", coarse.Nodes.Length, n =>
        {
            var (node, neighbourhood) = (coarse.Nodes[n], coarse.AroundNode(coarse.Nodes[n]));
            var share = auxiliary.AddHatProduct(new(neighbourhood, arena), node, residual);
            return auxiliary.Patches.With(neighbourhood, patch => new NodeResidual(patch.DualSquare(residual), patch.SolveBInPlace(share)));
        });
    }
}
