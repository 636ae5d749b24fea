namespace CemFunctional;

/// <summary>What the residual says on ω, the blocks around a coarse node, for every node in order.</summary>
/// <param name="Indicators">δ = √(rᵀ(A on ω)⁻¹r).</param>
/// <param name="Corrections">
/// (B on ω)⁻¹(χ·r), the default online function. It is made while the factor is at hand, which would cost more to fetch again.
/// </param>
internal sealed record NodeResiduals(ImmutableArray<NodeIndicator> Indicators, Field[] Corrections)
{
    /// <summary>Σδ².</summary>
    public double SumOfSquares { get; } = Vectors.Sum(Array.ConvertAll([.. Indicators], node => node.Value * node.Value));

    public static NodeResiduals Of(AuxiliarySpace auxiliary, Field residual)
    {
        var form = auxiliary.Snapshots.Form;
        var nodes = form.Coarse.Nodes;
        var tick = form.Resources.Start("indicators", nodes.Length);
        var neighbourhoods = Array.ConvertAll([.. nodes], node => form.Coarse.AroundNode(node));
        var corrections = Field.Zeros(neighbourhoods, form.Workers);
        var indicators = new NodeIndicator[nodes.Length];
        auxiliary.Patches.ForEach(neighbourhoods, recur: true, tick, (numbers, factors) =>
        {
            var shares = Array.ConvertAll(numbers, n => auxiliary.AddHatProduct(corrections[n], nodes[n], residual));
            var squares = factors.SolveBAndMeasure(shares, residual);
            for (var member = 0; member < numbers.Length; member++)
                indicators[numbers[member]] = new(nodes[numbers[member]], Math.Sqrt(squares[member]));
        });
        return new([.. indicators], corrections);
    }
}
