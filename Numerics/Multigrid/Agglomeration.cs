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
        int First(int rank) => rank - rank % groupSize;
        (Nodes, var offset) = Route.Gathering(ranks, network.Count, groupSize, tag);
        var own = new List<FarEdge>();
        network.ForEachEdge((node, other, weight) =>
        {
            numbers[(node, other)] = own.Count;
            own.Add(new(offset + node, First(ranks.Rank), offset + other, weight));
        });
        InnerEdges = own.Count;
        var (farNodes, partners) = (cut.Halo.Fetch(node => offset + node), cut.Route.Senders());
        own.AddRange(cut.Nodes.Select((node, n) => new FarEdge(offset + node, First(partners[n]), farNodes[n], cut.Weights[n])));
        edges = Route.Gathering(ranks, own.Count, groupSize, tag).Route;
        gathered = edges.Carry([.. own]);

        // An edge between two members comes from both.
        var rows = gathered.Where(edge => edge.Rank == ranks.Rank && edge.Node < edge.Other).ToLookup(edge => edge.Node);
        Network = new(Nodes.Received, width: 3, workers, writer =>
        {
            for (var node = writer.First; node < writer.End; node++)
            {
                foreach (var edge in rows[node])
                    writer.Add(edge.Other, edge.Weight);
                writer.EndRow();
            }
        });
        (Cut, cutNumbers) = Remaining(gathered, ranks, tag);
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
            [.. gathered.Select((edge, n) => cutNumbers[n] < 0 ? ofEdge(edge.Node, edge.Other) : ofCutEdges[cutNumbers[n]])]);

    // Both ends sort them by the lower rank's node first.
    private static (CutEdges Cut, int[] Numbers) Remaining(FarEdge[] all, Communicator ranks, int tag)
    {
        (int, int, int) Key(FarEdge edge) =>
            edge.Rank > ranks.Rank ? (edge.Rank, edge.Node, edge.Other) : (edge.Rank, edge.Other, edge.Node);
        int[] order = [.. Enumerable.Range(0, all.Length).Where(n => all[n].Rank != ranks.Rank).OrderBy(n => Key(all[n]))];
        int[] numbers = [.. all.Select(_ => -1)];
        for (var number = 0; number < order.Length; number++)
            numbers[order[number]] = number;
        var route = Route.Trading(ranks, Array.ConvertAll(order, n => all[n].Rank), tag);
        return (new(route, Array.ConvertAll(order, n => all[n].Node), Array.ConvertAll(order, n => all[n].Weight)), numbers);
    }

    // An edge in the gathered numbering, with the rank that will hold its other node.
    private readonly record struct FarEdge(int Node, int Rank, int Other, double Weight);
}
