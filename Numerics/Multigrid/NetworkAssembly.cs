namespace CemFunctional.Numerics;

/// <summary>A node of any rank.</summary>
internal readonly record struct Address(int Rank, int Node);

/// <summary>An edge between any two nodes. One rank lists it, which need hold neither of them.</summary>
internal readonly record struct FarEdge(Address From, Address To, double Weight);

/// <summary>For each place of a line along x, the weight of its edge to the next place along an axis.</summary>
internal delegate void LineWeights(GridIndex line, int axis, Span<double> weights);

/// <summary>Builds a Laplacian from the edges between neighbours in a lattice, and adds any others to it.</summary>
internal static class NetworkAssembly
{
    /// <summary>The edges that the ranks' own boxes give. One at a copy of a node is added at its owner.</summary>
    public static Laplacian OfLattice(Numbering nodes, int dimension, LineWeights write)
    {
        var lattice = nodes.Lattice;
        int[] strides = [1, lattice.X, lattice.Stride(2)];
        var isCopy = new bool[nodes.Copies is [] ? 0 : nodes.Count];
        Array.ForEach(nodes.Copies, copy => isCopy[copy] = true);
        var atCopies = new List<FarEdge>[nodes.Count / Network.TileSize(nodes.Count) + 1];
        var network = new Network(nodes.Count, width: dimension, nodes.Workers, rows =>
        {
            var far = atCopies[rows.First / Network.TileSize(nodes.Count)] = [];
            var weights = new double[dimension][];
            for (var axis = 0; axis < dimension; axis++)
                weights[axis] = new double[lattice.X];
            var start = -lattice.X;
            for (int node = rows.First, place = nodes.PlaceOf(node); node < rows.End; node++, place++)
            {
                place = nodes.NextPlace(place);
                if (place >= start + lattice.X)
                {
                    start = place - place % lattice.X;
                    for (var axis = 0; axis < weights.Length; axis++)
                        write(lattice.Place(start), axis, weights[axis]);
                }
                for (var axis = 0; axis < weights.Length; axis++)
                {
                    if (weights[axis][place - start] is not (> 0 and var weight) || !nodes.Holds(place + strides[axis]))
                        continue;
                    var other = nodes[place + strides[axis]];
                    if (isCopy.Length > 0 && (isCopy[node] || isCopy[other]))
                        far.Add(new(nodes.AddressOf(node), nodes.AddressOf(other), weight));
                    else
                        rows.Add(other, weight);
                }
                rows.EndRow();
            }
        });
        var all = new List<FarEdge>();
        Array.ForEach(atCopies, far => all.AddRange(far ?? []));
        return new Laplacian(network, CutEdges.Of(nodes.Ranks, []), nodes.Workers).Plus([.. all]);
    }

    /// <summary>A Laplacian with more edges, and with some more nodes after this rank's last.</summary>
    public static Laplacian Plus(this Laplacian laplacian, FarEdge[] edges, int nodes = 0)
    {
        var (network, ranks) = (laplacian.Network, laplacian.Ranks);
        if (!ranks.Any(edges is not []))
            return laplacian;
        List<WeightedEdge> inner = [];
        List<FarEdge> cut = [.. laplacian.Cut.Edges];
        foreach (var edge in AtBothEnds(ranks, edges))
        {
            var (node, other) = (edge.From.Node, edge.To.Node);
            if (edge.To.Rank != ranks.Rank)
                cut.Add(edge);
            else if (node != other)
                inner.Add(new(Math.Min(node, other), Math.Max(node, other), edge.Weight));
        }
        var extended = inner.Count + nodes == 0 ? network : Extended(network, nodes, inner, laplacian.Workers);
        return new(extended, CutEdges.Of(ranks, [.. cut]), laplacian.Workers);
    }

    // The edges that touch this rank, each from a node of its own.
    private static FarEdge[] AtBothEnds(Communicator ranks, FarEdge[] edges)
    {
        if (ranks.Count == 1)
            return edges;
        var sent = edges.Concat(edges.Where(edge => edge.From.Rank != edge.To.Rank)
            .Select(edge => new FarEdge(edge.To, edge.From, edge.Weight))).OrderBy(edge => edge.From.Rank).ToArray();
        return Route.To(ranks, Array.ConvertAll(sent, edge => edge.From.Rank)).Carry(sent);
    }

    private static Network Extended(Network network, int nodes, List<WeightedEdge> edges, Workers workers)
    {
        // Each node's new edges make a linked list, in their given order.
        var (firsts, nexts) = (new int[network.Count + nodes], new int[edges.Count]);
        Array.Fill(firsts, -1);
        for (var n = edges.Count - 1; n >= 0; n--)
        {
            nexts[n] = firsts[edges[n].Node];
            firsts[edges[n].Node] = n;
        }
        return new(firsts.Length, width: network.Tiles is [var tile, ..] ? tile.Width : 2, workers, rows =>
        {
            for (var node = rows.First; node < rows.End; node++)
            {
                var others = network.Row(node, out var weights);
                for (var n = 0; n < others.Length; n++)
                {
                    if (weights[n] > 0)
                        rows.Add(others[n], weights[n]);
                }
                for (var n = firsts[node]; n >= 0; n = nexts[n])
                    rows.Merge(edges[n].Other, edges[n].Weight);
                rows.EndRow();
            }
        });
    }
}
