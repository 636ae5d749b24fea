namespace CemFunctional.Numerics;

/// <summary>A coarse network, gathered from each group of consecutive ranks onto the first of them.</summary>
/// <remarks>
/// The cycle visits small levels often, and their messages would cost more than their work. Gathering also lets later aggregates
/// reach across the cuts between those ranks.
/// </remarks>
internal sealed class Agglomeration
{
    // A rank with fewer nodes than this would spend about as long on a visit's messages as on its work.
    private const int FewestNodes = 1000;

    // A level that keeps this share of the nodes is held up by the cuts.
    private const double Stalled = 0.75;

    // This rank's edges, and then its cut edges. The inner ones have their numbers by their two nodes.
    private readonly Route edges;
    private readonly Dictionary<(int Node, int Other), int> numbers = [];

    // On the first of a group: the edges of all, and the number of each among the gathered cut edges, or −1.
    private readonly FarEdge[] gathered;
    private readonly int[] cutNumbers;

    public Agglomeration(Network network, CutEdges cut, int groupSize, Workers workers)
    {
        var (ranks, tag) = (cut.Route.Ranks, cut.Route.Tag);
        (Nodes, var offset) = Route.Gathering(ranks, network.Count, groupSize, tag);
        Address Gathered(int node) => new(ranks.Rank - ranks.Rank % groupSize, offset + node);
        var own = new List<FarEdge>();
        network.ForEachEdge((node, other, weight) =>
        {
            numbers[(node, other)] = own.Count;
            own.Add(new(Gathered(node), Gathered(other), weight));
        });
        InnerEdges = own.Count;
        var farEnds = cut.Halo.Fetch(Gathered);
        own.AddRange(cut.Nodes.Select((node, n) => new FarEdge(Gathered(node), farEnds[n], cut.Weights[n])));
        edges = Route.Gathering(ranks, own.Count, groupSize, tag).Route;
        gathered = edges.Carry([.. own]);

        // An edge between two members comes from both.
        var rows = gathered.Where(edge => edge.To.Rank == ranks.Rank && edge.From.Node < edge.To.Node)
            .ToLookup(edge => edge.From.Node);
        Network = new(Nodes.Received, width: 3, workers, writer =>
        {
            for (var node = writer.First; node < writer.End; node++)
            {
                foreach (var edge in rows[node])
                    writer.Add(edge.To.Node, edge.Weight);
                writer.EndRow();
            }
        });
        Cut = CutEdges.Of(ranks, Array.FindAll(gathered, edge => edge.To.Rank != ranks.Rank), tag);
        var sorted = Cut.Edges.Index().ToDictionary(each => each.Item, each => each.Index);
        cutNumbers = Array.ConvertAll(gathered, edge => sorted.GetValueOrDefault(edge, -1));
    }

    /// <summary>Takes a vector on this rank's own nodes to the gathered network.</summary>
    public Route Nodes { get; }

    /// <summary>It is empty on all but the first of each group.</summary>
    public Network Network { get; }

    public CutEdges Cut { get; }

    /// <summary>How many edges this rank's own network has.</summary>
    public int InnerEdges { get; }

    /// <summary>The ranks in each group on a level with so many nodes in all, given the same two of the level before.</summary>
    public static int GroupSize(int ranks, long nodes, int finerSize, long finerNodes)
    {
        var size = finerSize < ranks && nodes > Stalled * finerNodes ? 2 * finerSize : finerSize;
        while (size < ranks && nodes < (long)FewestNodes * ((ranks + size - 1) / size))
            size *= 2;
        return size;
    }

    /// <summary>The number of the edge from a node of this rank's own network to a later one.</summary>
    public int Number(int node, int other) => numbers[(node, other)];

    /// <summary>A value for each of this rank's own edges and then each of its cut edges, from the gathered network's.</summary>
    public T[] Scatter<T>(Func<int, int, T> ofEdge, T[] ofCutEdges)
        where T : unmanaged => edges.Back.Carry(
        [
            .. gathered.Select((edge, n) => cutNumbers[n] < 0 ? ofEdge(edge.From.Node, edge.To.Node) : ofCutEdges[cutNumbers[n]]),
        ]);
}
