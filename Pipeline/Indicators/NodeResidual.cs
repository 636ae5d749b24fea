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
        var neighbourhoods = Array.ConvertAll([.. coarse.Nodes], node => coarse.AroundNode(node));
        var all = new NodeResidual[coarse.Nodes.Length];
        var progress = auxiliary.Snapshots.Form.Resources.Start("indicators", all.Length);
        auxiliary.Patches.ForEach(neighbourhoods, recur: true, progress, (nodes, factors) =>
        {
            var shares = Array.ConvertAll(
                nodes, n => auxiliary.AddHatProduct(new(neighbourhoods[n], arena), coarse.Nodes[n], residual));
            var squares = factors.SolveBAndMeasure(shares, residual);
            for (var k = 0; k < nodes.Length; k++)
                all[nodes[k]] = new(squares[k], shares[k]);
        });
        return all;
    }
}
