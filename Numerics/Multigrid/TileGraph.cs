namespace CemFunctional.Numerics;

/// <summary>The edges between a network's tiles, listed at both ends, and colours such that tiles of one share no edge.</summary>
internal sealed class TileGraph
{
    // For each tile: its edges to tiles of earlier colours and then to those of later ones, and where the latter begin.
    private readonly WeightedEdge[][] crossing;
    private readonly int[] firstLater;

    public TileGraph(Network network, Workers workers)
    {
        var tiles = network.Tiles.Length;
        var leaving = workers.Map(tiles, tile => Leaving(network.Tiles[tile]));

        // The number of edges between each two tiles.
        var shared = new int[tiles, tiles];
        for (var tile = 0; tile < tiles; tile++)
        {
            foreach (var edge in leaving[tile])
                shared[network.TileOf(edge.Other), tile] = ++shared[tile, network.TileOf(edge.Other)];
        }
        var colourOf = new int[tiles];
        int[] numbers = [.. Enumerable.Range(0, tiles)];
        var neighbours = Array.ConvertAll(numbers, tile => Array.FindAll(numbers, other => shared[tile, other] > 0));
        foreach (var tile in numbers)
        {
            while (Array.Exists(neighbours[tile], other => other < tile && colourOf[other] == colourOf[tile]))
                colourOf[tile]++;
        }
        var colours = Array.ConvertAll(numbers, colour => Array.FindAll(numbers, tile => colourOf[tile] == colour));
        Colours = Array.FindAll(colours, those => those is not []);

        firstLater = new int[tiles];
        crossing = workers.Map(tiles, tile =>
        {
            var edges = Vectors.Unset<WeightedEdge>(Array.ConvertAll(neighbours[tile], other => shared[tile, other]).Sum());
            var (earlier, later) = (0, edges.Length);
            void Add(WeightedEdge edge) =>
                edges[colourOf[network.TileOf(edge.Other)] < colourOf[tile] ? earlier++ : --later] = edge;
            foreach (var edge in leaving[tile])
                Add(edge);
            foreach (var before in Array.FindAll(neighbours[tile], other => other < tile))
            {
                foreach (var (node, other, weight) in leaving[before])
                {
                    if (network.TileOf(other) == tile)
                        Add(new(other, node, weight));
                }
            }
            firstLater[tile] = earlier;
            return edges;
        });
    }

    /// <summary>The tiles of each colour.</summary>
    public int[][] Colours { get; }

    /// <summary>The edges from a tile's nodes to those of other tiles.</summary>
    public ReadOnlySpan<WeightedEdge> Crossing(int tile) => crossing[tile];

    public ReadOnlySpan<WeightedEdge> ToEarlierColours(int tile) => crossing[tile].AsSpan(0, firstLater[tile]);

    public ReadOnlySpan<WeightedEdge> ToLaterColours(int tile) => crossing[tile].AsSpan(firstLater[tile]);

    private static WeightedEdge[] Leaving(Tile tile)
    {
        var rows = tile.Rows;
        var count = 0;
        foreach (var row in rows)
            count += row.All - row.Inner;
        var edges = Vectors.Unset<WeightedEdge>(count);
        for (int row = 1, found = 0; found < count; row++)
        {
            for (var entry = rows[row].Inner; entry < rows[row].All; entry++)
                edges[found++] = new(tile.First + row - 1, tile.Columns[entry], tile.Weights[entry]);
        }
        return edges;
    }
}
