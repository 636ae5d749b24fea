namespace CemFunctional.Numerics;

/// <summary>The edges from this rank's nodes to those of other ranks. Both ends list them, in the same order.</summary>
/// <param name="Halo">It has this rank's node of each edge, and brings the value at the other end.</param>
/// <param name="Weights">The same at both ends.</param>
internal sealed record CutEdges(Halo Halo, double[] Weights)
{
    public CutEdges(Route route, int[] nodes, double[] weights)
        : this(new(route, nodes, nodes), weights)
    {
    }

    /// <summary>The edges with both of their ends, if they were given so.</summary>
    public FarEdge[] Edges { get; private init; } = [];

    public int Count => Weights.Length;

    public int[] Nodes => Halo.Sent;

    public Route Route => Halo.Route;

    /// <summary>From edges that start at this rank's nodes. Both ends sort them by the lower rank's node first.</summary>
    public static CutEdges Of(Communicator ranks, FarEdge[] edges, int tag = 0)
    {
        (int, int, int, double) Key(FarEdge edge) => edge.To.Rank > ranks.Rank
            ? (edge.To.Rank, edge.From.Node, edge.To.Node, edge.Weight)
            : (edge.To.Rank, edge.To.Node, edge.From.Node, edge.Weight);
        FarEdge[] sorted = edges is [] ? [] : [.. edges.OrderBy(Key)];
        var route = Route.Trading(ranks, Array.ConvertAll(sorted, edge => edge.To.Rank), tag);
        return new(route, Array.ConvertAll(sorted, edge => edge.From.Node), Array.ConvertAll(sorted, edge => edge.Weight))
        {
            Edges = sorted,
        };
    }

    /// <summary>The edges between groups, whose weights are the sums of those between their members.</summary>
    /// <returns>Those, and for each edge here the one that it is part of; −1 if either of its ends is left out.</returns>
    public (CutEdges Coarse, int[] Parents) Contracted(Aggregates aggregates)
    {
        int Group(int node) => aggregates.Groups[node] < aggregates.Count ? aggregates.Groups[node] : -1;
        var (farGroups, partners) = (Halo.Fetch(Group), Route.Senders());
        var parents = new int[Count];
        var known = new Dictionary<long, int>();
        List<int> groups = [], coarsePartners = [];
        List<double> weights = [];
        for (var edge = 0; edge < Count; edge++)
        {
            if (edge > 0 && partners[edge] != partners[edge - 1])
                known.Clear();
            var (own, far) = (Group(Nodes[edge]), farGroups[edge]);
            parents[edge] = -1;
            if (own < 0 || far < 0)
                continue;

            // Both ends meet the pairs in the same order, and add their weights in the same order.
            var pair = (long)own * int.MaxValue + far;
            if (known.TryAdd(pair, weights.Count))
            {
                groups.Add(own);
                coarsePartners.Add(partners[edge]);
                weights.Add(0);
            }
            parents[edge] = known[pair];
            weights[parents[edge]] += Weights[edge];
        }
        return (new(Route.Trading(Route.Ranks, [.. coarsePartners], Route.Tag + 1), [.. groups], [.. weights]), parents);
    }

    /// <summary>For each tile its edges, each with its own number in place of the other node.</summary>
    public WeightedEdge[][] ByTile(Network network)
    {
        var lists = Array.ConvertAll(network.Tiles, _ => new List<WeightedEdge>());
        for (var edge = 0; edge < Count; edge++)
            lists[network.TileOf(Nodes[edge])].Add(new(Nodes[edge], edge, Weights[edge]));
        return Array.ConvertAll(lists, list => list.ToArray());
    }
}
