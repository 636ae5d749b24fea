namespace CemFunctional.Numerics;

/// <summary>Disjoint groups of a network's nodes, numbered in the order of their first members.</summary>
internal sealed class Aggregates
{
    private const int RunLength = 1 << 12;

    private readonly int[] starts, members;

    /// <param name="groups">Each node's group; their count for a node that is left out, and so joins the ground.</param>
    /// <param name="count">How many there are.</param>
    /// <param name="centres">For groups that are stars, the member of each that all others have an edge to.</param>
    public Aggregates(int[] groups, int count, int[]? centres = null)
    {
        Groups = groups;
        Count = count;
        Centres = centres;
        starts = new int[count + 3];
        foreach (var group in groups)
            starts[group + 2]++;
        for (var group = 2; group < starts.Length; group++)
            starts[group] += starts[group - 1];
        members = Vectors.Unset<int>(groups.Length);
        for (var node = 0; node < groups.Length; node++)
            members[starts[groups[node] + 1]++] = node;
    }

    public int[] Groups { get; }

    /// <summary>Each node's place among its group's members.</summary>
    public int[] Places => field ??= FindPlaces();

    public int Count { get; }

    public int[]? Centres { get; }

    /// <summary>A group's nodes, rising; or for their count, the nodes that are left out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Members(int group) => members.AsSpan(starts[group], starts[group + 1] - starts[group]);

    /// <summary>Works on runs of the groups in parallel, given the first and the end of each.</summary>
    public TResult[] InRuns<TResult>(Workers workers, Func<int, int, TResult> work) =>
        workers.Map((Count + RunLength - 1) / RunLength, n => work(n * RunLength, Math.Min(Count, (n + 1) * RunLength)));

    /// <summary>Sums a vector over each group.</summary>
    public unsafe void Restrict<T>(Entries<T> coarse, Entries<T> fine, Workers workers)
        where T : unmanaged, IEntry<T> => InRuns(workers, (first, end) =>
    {
        fixed (T* sums = coarse, values = fine)
        fixed (int* start = starts, member = members)
        {
            for (nint group = first, at = start[first]; group < end; group++)
            {
                T sum = default;
                for (nint last = start[group + 1]; at < last; at++)
                    sum += values[member[at]];
                sums[group] = sum;
            }
        }
        return 0;
    });

    /// <summary>Adds a multiple of each group's value to its members in a tile. The ground's value follows the groups'.</summary>
    public unsafe void Prolong<T>(Entries<T> fine, double factor, Entries<T> coarse, Tile tile)
        where T : unmanaged, IEntry<T>
    {
        fixed (T* sums = fine, values = coarse)
        fixed (int* group = Groups)
        {
            for (nint node = tile.First, end = tile.End; node < end; node++)
                sums[node] += values[group[node]] * factor;
        }
    }

    private int[] FindPlaces()
    {
        var places = Vectors.Unset<int>(members.Length);
        for (var at = 0; at < members.Length; at++)
            places[members[at]] = at - starts[Groups[members[at]]];
        return places;
    }
}
