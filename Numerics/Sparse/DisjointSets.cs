namespace CemFunctional.Numerics;

/// <summary>Union and find. The smallest member names its set.</summary>
internal sealed class DisjointSets
{
    private readonly int[] parents;

    public DisjointSets(int count)
    {
        parents = new int[count];
        for (var member = 0; member < count; member++)
            parents[member] = member;
    }

    public int Find(int member)
    {
        while (parents[member] != member)
            member = parents[member] = parents[parents[member]];
        return member;
    }

    public void Join(int a, int b)
    {
        (a, b) = (Find(a), Find(b));
        parents[Math.Max(a, b)] = Math.Min(a, b);
    }

    /// <summary>Each member's set, by name. The array is this one's own, so nothing may be joined afterwards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] Leaders()
    {
        // A parent is never larger than its child, so it is finished first.
        for (var member = 0; member < parents.Length; member++)
            parents[member] = parents[parents[member]];
        return parents;
    }

    /// <summary>Numbers the sets from 0, in the order of their smallest members. Sets that are not wanted get −1.</summary>
    public (int[] Labels, int Count) Number(Func<int, bool> wanted)
    {
        var (labels, count) = (new int[parents.Length], 0);
        for (var member = 0; member < labels.Length; member++)
            labels[member] = Find(member) is var name && name < member ? labels[name] : wanted(member) ? count++ : -1;
        return (labels, count);
    }
}
