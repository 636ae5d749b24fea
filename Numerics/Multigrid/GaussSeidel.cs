namespace CemFunctional.Numerics;

/// <summary>Gauss–Seidel on a grounded Laplacian, colour by colour. Each pass reads every edge once.</summary>
/// <remarks>
/// A row lists later nodes only. So a node takes their values from its own row, and hands its new value on to them along the same
/// edges. The second pass runs in the reverse order of the first, which makes the pair symmetric. Ranks relax at the same time,
/// each with the values that the others had before the pass. That converges too, since the diagonal dominates.
/// </remarks>
internal sealed unsafe class GaussSeidel(Laplacian laplacian, double[] inverseDiagonal)
{
    private TileGraph Graph => laplacian.TileGraph;

    private Tile[] Tiles => laplacian.Network.Tiles;

    /// <summary>One pass from x = 0, and the residual load − Lx that it leaves.</summary>
    public void Presmooth<T>(Entries<T> x, Entries<T> load, Entries<T> residual)
        where T : unmanaged, IEntry<T>
    {
        foreach (var colour in Graph.Colours)
        {
            laplacian.Workers.For(colour.Length, n =>
            {
                var tile = Tiles[colour[n]];
                load.Span[tile.First..tile.End].CopyTo(x.Span[tile.First..]);
                Receive(x, x.Span, Graph.ToEarlierColours(colour[n]));
                Descend(tile, x, residual);
            });
        }
        var beyond = laplacian.Cut.Halo.Fetch<T>(x.Span);
        laplacian.Workers.For(Tiles.Length, tile =>
        {
            Receive(residual, x.Span, Graph.ToLaterColours(tile));
            Receive(residual, beyond, laplacian.CutAt(tile));
        });
    }

    /// <summary>One pass in the reverse order, from any x. It uses up a spare vector.</summary>
    public void Postsmooth<T>(Entries<T> x, Entries<T> load, Entries<T> spare)
        where T : unmanaged, IEntry<T>
    {
        var beyond = laplacian.Cut.Halo.Fetch<T>(x.Span);
        foreach (var colour in Enumerable.Reverse(Graph.Colours))
        {
            laplacian.Workers.For(colour.Length, n =>
            {
                var tile = Tiles[colour[n]];
                load.Span[tile.First..tile.End].CopyTo(spare.Span[tile.First..]);
                Receive(spare, x.Span, laplacian.Crossing(colour[n]));
                Receive(spare, beyond, laplacian.CutAt(colour[n]));
                Ascend(tile, x, spare);
            });
        }
    }

    private static void Receive<T>(Entries<T> sums, ReadOnlySpan<T> x, ReadOnlySpan<WeightedEdge> edges)
        where T : unmanaged, IEntry<T>
    {
        fixed (T* to = sums, from = x)
        {
            foreach (var (node, other, weight) in edges)
                to[node] += from[other] * weight;
        }
    }

    // x holds each node's load. The residual of a node comes from those that are relaxed after it.
    private void Descend<T>(Tile tile, Entries<T> values, Entries<T> residuals)
        where T : unmanaged, IEntry<T>
    {
        fixed (T* x = values, residual = residuals)
        fixed (RowEnds* rows = tile.Rows)
        fixed (int* columns = tile.Columns)
        fixed (double* weights = tile.Weights, inverse = inverseDiagonal)
        {
            var row = rows + (tile.End - tile.First);
            nint width = tile.Width;
            T own = default;
            for (nint node = tile.End - 1, first = tile.First; node >= first; node--, row--)
            {
                var column = columns + row[-1].All;
                var weight = weights + row[-1].All;
                nint count = row->Inner - row[-1].All;
                var sum = x[node] + x[column[1]] * weight[1];
                if (width == 3)
                    sum += x[column[2]] * weight[2];
                for (var entry = width; entry < count; entry++)
                    sum += x[column[entry]] * weight[entry];
                own = sum * inverse[node] + own * (weight[0] * inverse[node]);
                x[node] = own;
                residual[node] = default;
                residual[column[0]] += own * weight[0];
                residual[column[1]] += own * weight[1];
                if (width == 3)
                    residual[column[2]] += own * weight[2];
                for (var entry = width; entry < count; entry++)
                    residual[column[entry]] += own * weight[entry];
            }
        }
    }

    // The sums hold each node's load, and gather the terms of the earlier nodes.
    private void Ascend<T>(Tile tile, Entries<T> values, Entries<T> gathered)
        where T : unmanaged, IEntry<T>
    {
        fixed (T* x = values, sums = gathered)
        fixed (RowEnds* rows = tile.Rows)
        fixed (int* columns = tile.Columns)
        fixed (double* weights = tile.Weights, inverse = inverseDiagonal)
        {
            var row = rows + 1;
            nint width = tile.Width;
            var fromPrevious = 0.0;
            T own = default;
            for (nint node = tile.First, last = tile.End; node < last; node++, row++)
            {
                var column = columns + row[-1].All;
                var weight = weights + row[-1].All;
                nint count = row->Inner - row[-1].All;
                var sum = sums[node] + x[column[0]] * weight[0] + x[column[1]] * weight[1];
                if (width == 3)
                    sum += x[column[2]] * weight[2];
                for (var entry = width; entry < count; entry++)
                    sum += x[column[entry]] * weight[entry];
                own = sum * inverse[node] + own * (fromPrevious * inverse[node]);
                x[node] = own;
                fromPrevious = weight[0];
                sums[column[1]] += own * weight[1];
                if (width == 3)
                    sums[column[2]] += own * weight[2];
                for (var entry = width; entry < count; entry++)
                    sums[column[entry]] += own * weight[entry];
            }
        }
    }
}
