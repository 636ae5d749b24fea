namespace CemFunctional;

/// <summary>How much of the error lies around a coarse node.</summary>
/// <param name="Node">The node.</param>
/// <param name="Value">Its indicator δ, which is not negative. Markings compare squares.</param>
public readonly record struct NodeIndicator(GridIndex Node, double Value)
{
    /// <inheritdoc/>
    public override string ToString() => Invariant($"{Value:0.00e+0} at node {Node}");
}
