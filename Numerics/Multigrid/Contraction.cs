namespace CemFunctional.Numerics;

/// <summary>The network of some groups, whose weights are the sums of those between their members.</summary>
internal static unsafe class Contraction
{
    /// <param name="fine">The network.</param>
    /// <param name="groups">Each node's group, in the order of first members; at least the count for a node in none.</param>
    /// <param name="count">The number of groups.</param>
    /// <param name="workers">The threads to use.</param>
    public static Network Of(Network fine, int[] groups, int count, Workers workers)
    {
        // An edge whose earlier group lies in a coarse tile is stored between the first and the last member of that tile.
        var size = Network.TileSize(count);
        var firsts = new int[count / size + 1];
        for (int tile = 0, node = 0; tile * size < count; tile++)
            firsts[tile] = node += groups.AsSpan(node).IndexOf(tile * size);
        return new(count, width: 3, workers, rows =>
        {
            var last = groups.AsSpan().LastIndexOfAnyInRange(rows.First, rows.End - 1);
            Write(rows, fine, groups, count, firsts[rows.First / size]..(last + 1));
        });
    }

    private static void Write(RowWriter rows, Network fine, int[] groups, int count, Range nodes)
    {
        using var scratch = Arena.Scratch();
        var tiles = fine.Tiles.AsSpan(fine.TileOf(nodes.Start.Value)..(fine.TileOf(nodes.End.Value - 1) + 1));
        var most = 1;
        foreach (var tile in tiles)
            most += tile.Edges;
        fixed (double* forLists = scratch.TakeUnset(2 * most), forHeads = scratch.Take((rows.End - rows.First) / 2 + 1))
        fixed (int* group = groups)
        {
            var lists = new Lists((Entry*)forLists, (int*)forHeads - rows.First);
            foreach (var tile in tiles)
                Collect(ref lists, tile, group, count, rows, nodes);
            Merge(lists, rows, count);
        }
    }

    // Files each edge between two groups under the earlier, if that is among the rows.
    private static void Collect(ref Lists lists, Tile tile, int* group, int count, RowWriter coarse, Range nodes)
    {
        var own = lists;
        var rows = tile.Rows;
        var first = coarse.First;
        var length = (uint)(coarse.End - first);
        fixed (int* columns = tile.Columns)
        fixed (double* weights = tile.Weights)
        {
            var end = Math.Min(tile.End, nodes.End.Value);
            for (var node = Math.Max(tile.First, nodes.Start.Value); node < end; node++)
            {
                var here = group[node];
                for (int entry = rows[node - tile.First].All, last = rows[node - tile.First + 1].All; entry < last; entry++)
                {
                    var there = group[columns[entry]];
                    var swap = (here - there) & ((there - here) >> 31);
                    int earlier = here - swap, later = there + swap;
                    if (earlier != later && later < count && (uint)(earlier - first) < length)
                        own.Add(earlier, later, weights[entry]);
                }
            }
        }
        lists = own;
    }

    private static void Merge(Lists lists, RowWriter rows, int count)
    {
        var firstEntries = Places.Borrow(count);
        var entries = lists.Entries;
        for (var row = rows.First; row < rows.End; row++)
        {
            // The first entry of each column takes the weight of the others, and those firsts make a list of their own.
            var distinct = 0;
            for (int at = lists.Heads[row], next; at != 0; at = next)
            {
                next = entries[at].Next;
                ref var known = ref firstEntries[entries[at].Column];
                if (known >= 0)
                {
                    entries[known].Weight += entries[at].Weight;
                    continue;
                }
                known = at;
                entries[at].Next = distinct;
                distinct = at;
            }
            for (var at = distinct; at != 0; at = entries[at].Next)
            {
                firstEntries[entries[at].Column] = -1;
                rows.Add(entries[at].Column, entries[at].Weight);
            }
            rows.EndRow();
        }
        Places.Return(firstEntries);
    }

    private record struct Entry(int Column, int Next, double Weight);

    // A linked list of entries for each row. Entry 0 ends a list.
    private struct Lists(Entry* entries, int* heads)
    {
        private int count;

        public readonly Entry* Entries => entries;

        public readonly int* Heads => heads;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int row, int column, double weight)
        {
            entries[++count] = new(column, heads[row], weight);
            heads[row] = count;
        }
    }
}
