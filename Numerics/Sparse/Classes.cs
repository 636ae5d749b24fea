using System.Numerics;

namespace CemFunctional.Numerics;

/// <summary>Small disjoint classes among a vector's entries. An entry that is alone is in none.</summary>
internal sealed class Classes
{
    // Classes are shared among threads in runs of this many, which fixes the order of every sum.
    private const int RunLength = 2048;

    private readonly int[] starts, members, classes;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Classes(DisjointSets sets)
    {
        Leaders = sets.Leaders();
        classes = GC.AllocateUninitializedArray<int>(Leaders.Length);
        Array.Fill(classes, -1);
        var sizes = new List<int>();
        for (var entry = 0; entry < Leaders.Length; entry++)
        {
            var leader = Leaders[entry];
            if (leader == entry)
                continue;
            if (classes[leader] < 0)
            {
                classes[leader] = sizes.Count;
                sizes.Add(1);
            }
            classes[entry] = classes[leader];
            sizes[classes[entry]]++;
        }
        starts = new int[sizes.Count + 1];
        for (var number = 0; number < sizes.Count; number++)
            starts[number + 1] = starts[number] + sizes[number];
        members = new int[starts[^1]];
        var next = starts[..^1];
        for (var entry = 0; entry < classes.Length; entry++)
        {
            if (classes[entry] >= 0)
                members[next[classes[entry]]++] = entry;
        }
    }

    /// <summary>For each entry, the first of its class, or itself.</summary>
    public int[] Leaders { get; }

    public int Count => starts.Length - 1;

    /// <summary>An entry's class, or −1.</summary>
    public int ClassOf(int entry) => classes[entry];

    /// <summary>A class's entries, rising.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> Members(int number) => members.AsSpan(starts[number], starts[number + 1] - starts[number]);

    /// <summary>Gives each entry the sum over its class.</summary>
    public void Sum(Bundle vectors, Workers workers) => InRuns(workers, (from, to) =>
        vectors.Width == 1 ? Sum(vectors.Panel.Values, from, to) : Sum(vectors.Panel.Octets, from, to));

    /// <summary>Calls run(from, to) on runs of the classes, in parallel, and sums the results in order.</summary>
    public double InRuns(Workers workers, Func<int, int, double> run) => Vectors.Sum(
        workers.Map((Count + RunLength - 1) / RunLength, n => run(n * RunLength, Math.Min(Count, (n + 1) * RunLength))));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sum<T>(Span<T> vector, int from, int to)
        where T : unmanaged, IAdditionOperators<T, T, T>
    {
        for (var number = from; number < to; number++)
        {
            var own = Members(number);
            if (own.Length == 2)
            {
                vector[own[0]] = vector[own[1]] += vector[own[0]];
                continue;
            }
            T sum = default;
            foreach (var member in own)
                sum += vector[member];
            foreach (var member in own)
                vector[member] = sum;
        }
        return 0;
    }
}
