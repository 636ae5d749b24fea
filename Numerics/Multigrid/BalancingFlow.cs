namespace CemFunctional.Numerics;

/// <summary>A flow whose divergence is a load, but for round-off. The flow along an edge is its weight times its drop.</summary>
internal sealed class BalancingFlow
{
    // The first flow, and those of what the ones before it left unbalanced.
    private readonly Flow<Scalar>[] flows;
    private readonly Memo<Dictionary<(int Node, Address Other), int>> cutNumbers;
    private readonly int rank;

    public BalancingFlow(Numbering nodes, CutEdges cut, Flow<Scalar>[] flows, double norm)
    {
        this.flows = flows;
        rank = nodes.Ranks.Rank;
        Norm = norm;
        cutNumbers = new(() => cut.Edges.Index().DistinctBy(each => (each.Item.From, each.Item.To))
            .ToDictionary(each => (each.Item.From.Node, each.Item.To), each => each.Index));
        DropToGround = nodes.FromOwners(node =>
        {
            var sum = 0.0;
            foreach (var flow in flows)
                sum += flow.DropToGround(node).Value;
            return sum;
        });
    }

    /// <summary>A number that is at least √(loadᵀL⁻¹load), by Thomson's principle.</summary>
    public double Norm { get; }

    public Func<int, double> DropToGround { get; }

    /// <summary>The drop along an edge of this rank. The node −1 stands for the ground.</summary>
    public double Drop(int node, int other)
    {
        if (node < 0 || other < 0)
            return (node < 0 ? 0 : DropToGround(node)) - (other < 0 ? 0 : DropToGround(other));
        var sum = 0.0;
        foreach (var flow in flows)
            sum += flow.Drop(node, other).Value;
        return sum;
    }

    /// <summary>The drop along an edge from a node of this rank to one of any.</summary>
    public double Drop(int node, Address other) => other.Rank == rank
        ? Drop(node, other.Node)
        : flows.Sum(flow => flow.DropAcrossCut(cutNumbers.Value[(node, other)]).Value);
}
