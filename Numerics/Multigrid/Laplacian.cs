using System.Runtime.InteropServices;

namespace CemFunctional.Numerics;

/// <summary>A network's Laplacian, arranged so that work on a tile writes to that tile's nodes alone.</summary>
/// <remarks>Edges between tiles are listed at both ends. Tiles of one colour share no edge.</remarks>
internal sealed unsafe class Laplacian
{
    private readonly List<WeightedEdge>[] crossing;
    private readonly int[] colourOf;

    public Laplacian(Network network, Workers workers)
    {
        Network = network;
        Workers = workers;
        var tiles = network.Tiles;
        var leaving = workers.Map(tiles.Length, tile => Leaving(tiles[tile]));
        crossing = Array.ConvertAll(tiles, _ => new List<WeightedEdge>());
        colourOf = new int[tiles.Length];
        var taken = Array.ConvertAll(tiles, _ => new bool[tiles.Length]);
        for (var tile = 0; tile < tiles.Length; tile++)
        {
            colourOf[tile] = Array.IndexOf(taken[tile], false);
            crossing[tile].AddRange(leaving[tile]);
            foreach (var (node, other, weight) in leaving[tile])
            {
                var beyond = network.TileOf(other);
                crossing[beyond].Add(new(other, node, weight));
                taken[beyond][colourOf[tile]] = true;
            }
        }
        int[] numbers = [.. Enumerable.Range(0, tiles.Length)];
        Colours = [.. colourOf.Distinct().Order().Select(colour => Array.FindAll(numbers, tile => colourOf[tile] == colour))];
    }

    public Network Network { get; }

    public Workers Workers { get; }

    /// <summary>The tiles of each colour.</summary>
    public int[][] Colours { get; }

    /// <summary>The edges from a tile's nodes to those of other tiles.</summary>
    public ReadOnlySpan<WeightedEdge> Crossing(int tile) => CollectionsMarshal.AsSpan(crossing[tile]);

    /// <summary>Whether the tile of a node has an earlier colour than another tile.</summary>
    public bool Precedes(int node, int tile) => colourOf[Network.TileOf(node)] < colourOf[tile];

    /// <summary>The reciprocal of each node's sum of weights, with its conductance to the ground.</summary>
    public double[] InverseDiagonal(double[] ground)
    {
        var diagonal = Vectors.Unset(Network.Count);
        Workers.For(Network.Tiles.Length, number =>
        {
            var tile = Network.Tiles[number];
            var rows = tile.Rows;
            var columns = tile.Columns;
            var weights = tile.Weights;
            for (var node = tile.End - 1; node >= tile.First; node--)
            {
                var sum = ground[node];
                for (var entry = rows[node - tile.First].All; entry < rows[node - tile.First + 1].Inner; entry++)
                {
                    sum += weights[entry];
                    diagonal[columns[entry]] += weights[entry];
                }
                diagonal[node] = sum;
            }
            foreach (var (node, _, weight) in Crossing(number))
                diagonal[node] += weight;
            foreach (ref var entry in diagonal.AsSpan(tile.First..tile.End))
                entry = 1 / entry;
        });
        return diagonal;
    }

    /// <summary>y = Lx + ground·x − load. It takes differences first, so that a constant has exactly no energy.</summary>
    /// <param name="y">The result, which may be the load.</param>
    /// <param name="x">The vector.</param>
    /// <param name="ground">The conductances to the ground, if they count.</param>
    /// <param name="load">The load, or an empty one.</param>
    public void Apply<T>(Entries<T> y, Entries<T> x, double[]? ground, Entries<T> load)
        where T : unmanaged, IEntry<T> => Workers.For(Network.Tiles.Length, number =>
    {
        var tile = Network.Tiles[number];
        fixed (T* image = y, values = x, loads = load)
        fixed (double* conductances = ground)
        {
            ApplyInside(tile, image, values, conductances, load.Values.Count == 0 ? null : loads);
            foreach (var (node, other, weight) in Crossing(number))
                image[node] += (values[node] - values[other]) * weight;
        }
    });

    /// <summary>xᵀLx, without the ground.</summary>
    public double Energy(double[] x) => Vectors.Sum(Workers.Map(Network.Tiles.Length, number =>
    {
        fixed (double* values = x)
            return Energy(Network.Tiles[number], values);
    }));

    private static void ApplyInside<T>(Tile tile, T* y, T* x, double* ground, T* load)
        where T : unmanaged, IEntry<T>
    {
        fixed (RowEnds* rows = tile.Rows)
        fixed (int* columns = tile.Columns)
        fixed (double* weights = tile.Weights)
        {
            var row = rows + (tile.End - tile.First);
            nint width = tile.Width;
            for (nint node = tile.End - 1, first = tile.First; node >= first; node--, row--)
            {
                var column = columns + row[-1].All;
                var weight = weights + row[-1].All;
                var own = x[node];
                var sum = ground is null ? default : own * ground[node];
                if (load is not null)
                    sum -= load[node];
                sum += Send(y, x, own, column[0], weight[0]) + Send(y, x, own, column[1], weight[1]);
                if (width == 3)
                    sum += Send(y, x, own, column[2], weight[2]);
                for (nint entry = width, count = row->Inner - row[-1].All; entry < count; entry++)
                    sum += Send(y, x, own, column[entry], weight[entry]);
                y[node] = sum;
            }
        }
    }

    // The flow along an edge, which its later node receives.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Send<T>(T* y, T* x, T own, nint other, double weight)
        where T : unmanaged, IEntry<T>
    {
        var flow = (own - x[other]) * weight;
        y[other] -= flow;
        return flow;
    }

    private static double Energy(Tile tile, double* x)
    {
        fixed (RowEnds* rows = tile.Rows)
        fixed (int* columns = tile.Columns)
        fixed (double* weights = tile.Weights)
        {
            var sum = 0.0;
            var row = rows + 1;
            for (nint node = tile.First, last = tile.End; node < last; node++, row++)
            {
                var column = columns + row[-1].All;
                var weight = weights + row[-1].All;
                double own = x[node], first = own - x[column[0]], second = own - x[column[1]];
                var terms = weight[0] * first * first + weight[1] * second * second;
                for (nint entry = 2, count = row->All - row[-1].All; entry < count; entry++)
                    terms += weight[entry] * (own - x[column[entry]]) * (own - x[column[entry]]);
                sum += terms;
            }
            return sum;
        }
    }

    private static List<WeightedEdge> Leaving(Tile tile)
    {
        var edges = new List<WeightedEdge>();
        var rows = tile.Rows;
        var columns = tile.Columns;
        var weights = tile.Weights;
        for (var row = 1; row < rows.Length; row++)
        {
            for (var entry = rows[row].Inner; entry < rows[row].All; entry++)
                edges.Add(new(tile.First + row - 1, columns[entry], weights[entry]));
        }
        return edges;
    }
}
