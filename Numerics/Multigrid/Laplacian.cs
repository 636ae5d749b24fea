namespace CemFunctional.Numerics;

/// <summary>A network's Laplacian, arranged so that work on a tile writes to that tile's nodes alone.</summary>
/// <remarks>Each rank has the network of its own nodes, and the cut edges that join those to the other ranks'.</remarks>
internal sealed unsafe class Laplacian(Network network, CutEdges cut, Workers workers)
{
    private readonly WeightedEdge[][] cutByTile = cut.ByTile(network);

    public Network Network => network;

    public CutEdges Cut => cut;

    public Communicator Ranks => cut.Route.Ranks;

    public Workers Workers => workers;

    public TileGraph TileGraph { get; } = new(network, workers);

    /// <inheritdoc cref="TileGraph.Crossing"/>
    public ReadOnlySpan<WeightedEdge> Crossing(int tile) => TileGraph.Crossing(tile);

    /// <summary>The cut edges of a tile's nodes, each with its own number in place of the other node.</summary>
    public ReadOnlySpan<WeightedEdge> CutAt(int tile) => cutByTile[tile];

    /// <summary>The sets of nodes that this rank's own edges connect.</summary>
    public DisjointSets Connected()
    {
        // Within a tile, sets are joined through that tile's nodes alone.
        var sets = new DisjointSets(Network.Count);
        Workers.For(Network.Tiles.Length, number =>
        {
            var (first, end, _, _, rows, columns, _) = Network.Tiles[number];
            for (var node = first; node < end; node++)
            {
                for (var entry = rows[node - first].All; entry < rows[node - first + 1].Inner; entry++)
                    sets.Join(node, columns[entry]);
            }
        });
        for (var tile = 0; tile < Network.Tiles.Length; tile++)
        {
            foreach (var (node, other, _) in TileGraph.ToLaterColours(tile))
                sets.Join(node, other);
        }
        return sets;
    }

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
            foreach (var (node, _, weight) in CutAt(number))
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
        where T : unmanaged, IEntry<T>
    {
        var beyond = cut.Halo.Fetch<T>(x.Span);
        Workers.For(Network.Tiles.Length, number =>
        {
            var tile = Network.Tiles[number];
            fixed (T* image = y, values = x, loads = load)
            fixed (double* conductances = ground)
            {
                ApplyInside(tile, image, values, conductances, load.Values.Count == 0 ? null : loads);
                foreach (var (node, other, weight) in Crossing(number))
                    image[node] += (values[node] - values[other]) * weight;
                foreach (var (node, edge, weight) in CutAt(number))
                    image[node] += (values[node] - beyond[edge]) * weight;
            }
        });
    }

    /// <summary>This rank's part of xᵀLx, without the ground. It has half of each cut edge.</summary>
    public double Energy(double[] x)
    {
        var beyond = cut.Halo.Fetch<double>(x);
        return Vectors.Sum(Workers.Map(Network.Tiles.Length, number =>
        {
            var across = 0.0;
            foreach (var (node, edge, weight) in CutAt(number))
                across += weight * (x[node] - beyond[edge]) * (x[node] - beyond[edge]);
            fixed (double* values = x)
                return Energy(Network.Tiles[number], values) + across / 2;
        }));
    }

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
}
