namespace CemFunctional.Numerics;

/// <summary>Small disjoint classes among a vector's entries. An entry that is alone is in none.</summary>
internal sealed class Classes
{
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
    public void Sum(ArraySegment<double> vector)
    {
        for (var number = 0; number < Count; number++)
        {
            var sum = 0.0;
            foreach (var member in Members(number))
                sum += vector[member];
            foreach (var member in Members(number))
                vector[member] = sum;
        }
    }
}
