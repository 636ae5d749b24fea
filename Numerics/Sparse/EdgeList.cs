namespace CemFunctional.Numerics;

/// <summary>Weighted edges between nodes. The last node is the ground, which can take any flow.</summary>
/// <param name="Nodes">The number of nodes, with the ground.</param>
/// <param name="From">Where each edge starts.</param>
/// <param name="To">Where it ends.</param>
/// <param name="Weights">Its weight. An edge of weight zero carries nothing.</param>
internal sealed record EdgeList(int Nodes, int[] From, int[] To, double[] Weights)
{
    // Weights are sorted by their exponents and four more bits, which takes one pass.
    private const int IgnoredBits = 48;

    /// <summary>
    /// Changes the flows along a spanning forest of the heaviest edges, until each node's outflow is its source. In a tree
    /// without the ground, one node keeps what the sources do not cancel.
    /// </summary>
    /// <param name="flows">The flow along each edge.</param>
    /// <param name="sources">One for each node but the ground.</param>
    public void Balance(double[] flows, double[] sources)
    {
        var (degrees, edges) = Forest();
        Route(flows, sources, [.. degrees], [.. edges]);

        // The first pass can cancel flows far larger than those that remain, and leaves their round-off.
        Route(flows, sources, degrees, edges);
    }

    // Uses up the forest.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Route(double[] flows, double[] sources, int[] degrees, int[] edges)
    {
        double[] excess = [.. sources, 0];
        for (var edge = 0; edge < flows.Length; edge++)
        {
            excess[From[edge]] -= flows[edge];
            excess[To[edge]] += flows[edge];
        }

        var ground = Nodes - 1;
        for (var start = 0; start < ground; start++)
        {
            // A leaf hands its excess to its one neighbour, which may then be a leaf itself.
            var leaf = start;
            while (leaf != ground && degrees[leaf] == 1)
            {
                var edge = edges[leaf];
                var neighbour = From[edge] == leaf ? To[edge] : From[edge];
                flows[edge] += From[edge] == leaf ? excess[leaf] : -excess[leaf];
                excess[neighbour] += excess[leaf];
                degrees[leaf] = 0;
                degrees[neighbour]--;
                edges[neighbour] ^= edge;
                leaf = neighbour;
            }
        }
    }

    // By Kruskal's method. For each node: how many of the forest's edges it has, and their numbers combined by exclusive or,
    // which for a leaf is its one edge.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int[] Degrees, int[] Edges) Forest()
    {
        var trees = new DisjointSets(Nodes);
        var degrees = new int[Nodes];
        var edges = new int[Nodes];
        foreach (var edge in HeaviestFirst())
        {
            if (Weights[edge] == 0 || trees.Find(From[edge]) == trees.Find(To[edge]))
                continue;
            trees.Join(From[edge], To[edge]);
            foreach (var end in (ReadOnlySpan<int>)[From[edge], To[edge]])
            {
                degrees[end]++;
                edges[end] ^= edge;
            }
        }
        return (degrees, edges);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] HeaviestFirst()
    {
        static int Rank(double weight) => short.MaxValue - (int)(BitConverter.DoubleToInt64Bits(Math.Abs(weight)) >> IgnoredBits);
        var starts = new int[short.MaxValue + 2];
        foreach (var weight in Weights)
            starts[Rank(weight) + 1]++;
        for (var rank = 1; rank < starts.Length; rank++)
            starts[rank] += starts[rank - 1];
        var sorted = new int[Weights.Length];
        for (var edge = 0; edge < sorted.Length; edge++)
            sorted[starts[Rank(Weights[edge])]++] = edge;
        return sorted;
    }
}
