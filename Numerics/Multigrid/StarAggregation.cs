namespace CemFunctional.Numerics;

/// <summary>Aggregates for a network with hubs, of whose neighbours pairing would absorb only one in each pass.</summary>
/// <remarks>Each node joins the heavier neighbour that it has its strongest edge to, unless others join it.</remarks>
internal static class StarAggregation
{
    // A node joins by no edge below this share of its strongest. The flow within the star would have to take that edge.
    private const double WeakShare = 0.1;

    public static Aggregates Of(Laplacian laplacian, double[] inverseDiagonal, Func<int, bool> isLeftOut)
    {
        var (network, cut) = (laplacian.Network, laplacian.Cut);
        int[] hosts = [.. Enumerable.Range(0, network.Count)];
        var toBeat = new double[network.Count];
        for (var edge = 0; edge < cut.Count; edge++)
            toBeat[cut.Nodes[edge]] = Math.Max(toBeat[cut.Nodes[edge]], WeakShare * cut.Weights[edge]);
        network.ForEachEdge((node, other, weight) =>
        {
            toBeat[node] = Math.Max(toBeat[node], WeakShare * weight);
            toBeat[other] = Math.Max(toBeat[other], WeakShare * weight);
        });
        network.ForEachEdge((node, other, weight) =>
        {
            // The earlier counts as the heavier of two that are equal but for round-off.
            var (lighter, heavier) = inverseDiagonal[other] > 0.999 * inverseDiagonal[node] ? (other, node) : (node, other);
            if (0.999 * weight > toBeat[lighter] && !isLeftOut(node) && !isLeftOut(other))
                (hosts[lighter], toBeat[lighter]) = (heavier, weight);
        });
        var isHost = new bool[network.Count];
        for (var node = 0; node < hosts.Length; node++)
            isHost[hosts[node]] = true;

        var groups = new int[network.Count];
        var groupOfCentre = new Dictionary<int, int>();
        for (var node = 0; node < hosts.Length; node++)
        {
            var centre = isHost[node] ? node : hosts[node];
            if (!isLeftOut(node))
                groupOfCentre.TryAdd(centre, groupOfCentre.Count);
            groups[node] = isLeftOut(node) ? -1 : groupOfCentre[centre];
        }
        var centres = new int[groupOfCentre.Count];
        foreach (var (centre, group) in groupOfCentre)
            centres[group] = centre;
        groups.AsSpan().Replace(-1, centres.Length);
        return new(groups, centres.Length, centres);
    }
}
