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

    /// <summary>
    /// The flow's energy at each node of one process: that of its edge to the ground, and half that of its other edges.
    /// </summary>
    public double[] Energies(Level level)
    {
        var (energies, network) = (Vectors.Zeros(level.Count), level.Laplacian.Network);
        level.Workers.For(network.Tiles.Length, tile =>
        {
            for (var node = network.Tiles[tile].First; node < network.Tiles[tile].End; node++)
            {
                energies[node] += level.Ground[node] * DropToGround(node) * DropToGround(node);
                var others = network.Row(node, out var weights);
                for (var n = 0; n < others.Length; n++)
                {
                    var (other, drop) = (others[n], Drop(node, others[n]));
                    energies[node] += weights[n] / 2 * drop * drop;
                    if (other < network.Tiles[tile].End && other >= network.Tiles[tile].First)
                        energies[other] += weights[n] / 2 * drop * drop;
                }
            }

            foreach (var (node, other, weight) in level.Laplacian.Crossing(tile))
                energies[node] += other < node ? weight / 2 * Math.Pow(Drop(node, other), 2) : 0;
        });
        return energies;
    }

    /// <summary>The drop along an edge from a node of this rank to one of any.</summary>
    public double Drop(int node, Address other) => other.Rank == rank
        ? Drop(node, other.Node)
        : flows.Sum(flow => flow.DropAcrossCut(cutNumbers.Value[(node, other)]).Value);
}
