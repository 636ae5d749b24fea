using System.Numerics;

namespace CemFunctional.Numerics;

/// <summary>An edge of a network, as one of its nodes sees it.</summary>
internal readonly record struct WeightedEdge(int Node, int Other, double Weight);

/// <summary>Where a node's edges end in its tile's lists: first those that stay inside the tile, and then all.</summary>
internal readonly record struct RowEnds(int Inner, int All);

/// <summary>A run of a network's nodes, with their edges to later nodes. Its rows begin with an empty one.</summary>
/// <remarks>
/// A row's first entry is the edge to the very next node, and a row has at least the tile's width of inner entries. An edge that
/// is missing there has weight zero and leads to the node itself. Loops can then hold the next node's value in a register, and on
/// a lattice they never branch.
/// </remarks>
internal sealed record Tile(int First, int End, int Width, int Edges, RowEnds[] Rows, int[] Columns, double[] Weights);

/// <summary>An undirected graph with positive weights. Each edge is stored once, in the row of its earlier node.</summary>
/// <remarks>The nodes are cut into tiles, for threads to share. The cut depends on their number alone.</remarks>
internal sealed class Network
{
    // A cube of nodes gets slabs about this many planes thick, so that few edges cross from tile to tile.
    private const double PlanesInTile = 6;

    // Fewer nodes than this take less time than waking a thread does.
    private const int LeastShared = 12_000;

    private readonly int tileSize;

    /// <param name="count">The number of nodes.</param>
    /// <param name="width">The entries that most rows have: 2 or 3.</param>
    /// <param name="workers">The threads to use.</param>
    /// <param name="write">Writes the rows of one tile, in order.</param>
    public Network(int count, int width, Workers workers, Action<RowWriter> write)
    {
        Count = count;
        tileSize = TileSize(count);
        Tiles = workers.Map((count + tileSize - 1) / tileSize, tile =>
        {
            var rows = RowWriter.Begin(tile * tileSize, Math.Min(count, (tile + 1) * tileSize), width);
            write(rows);
            return rows.Finish();
        });
        Size = count + Tiles.Sum(tile => 2L * tile.Edges);
    }

    public int Count { get; }

    public Tile[] Tiles { get; }

    /// <summary>The entries of its Laplacian, which measure the work of a pass over it.</summary>
    public long Size { get; }

    /// <summary>The nodes in a tile of a network with so many.</summary>
    public static int TileSize(int count)
    {
        var tiles = count < LeastShared ? 1 : Math.Max(4, 1 << BitOperations.Log2((uint)(Math.Cbrt(count) / PlanesInTile)));
        return Math.Max(1, (count + tiles - 1) / tiles);
    }

    public int TileOf(int node) => node / tileSize;

    /// <summary>The later nodes that a node has edges to; none beyond the last node. A weight of zero is no edge.</summary>
    public ReadOnlySpan<int> Row(int node, out ReadOnlySpan<double> weights)
    {
        weights = [];
        if (node >= Count)
            return [];
        var tile = Tiles[TileOf(node)];
        var entries = tile.Rows[node - tile.First].All..tile.Rows[node - tile.First + 1].All;
        weights = tile.Weights.AsSpan(entries);
        return tile.Columns.AsSpan(entries);
    }

    /// <summary>Calls visit(node, other, weight) for every edge, in order.</summary>
    public void ForEachEdge(Action<int, int, double> visit)
    {
        foreach (var tile in Tiles)
        {
            var rows = tile.Rows;
            var columns = tile.Columns;
            var weights = tile.Weights;
            for (int node = tile.First, entry = 0; node < tile.End; node++)
            {
                for (; entry < rows[node - tile.First + 1].All; entry++)
                {
                    if (weights[entry] > 0)
                        visit(node, columns[entry], weights[entry]);
                }
            }
        }
    }
}
