namespace CemFunctional.Numerics;

/// <summary>How often each value occurs, in an array that has few.</summary>
internal static class Histogram
{
    /// <summary>The values, rising, with their counts; or null if there are more than so many.</summary>
    public static Bin[]? Of(ReadOnlySpan<double> values, int most)
    {
        var bins = new List<Bin>();
        for (int start = 0, end; start < values.Length; start = end)
        {
            var value = values[start];
            for (end = start + 1; end < values.Length && values[end] == value;)
                end++;
            var bin = 0;
            while (bin < bins.Count && !bins[bin].Value.Equals(value))
                bin++;
            if (bin == most)
                return null;
            if (bin == bins.Count)
                bins.Add(new(value));
            bins[bin].Count += end - start;
        }
        bins.Sort((first, second) => first.Value.CompareTo(second.Value));
        return [.. bins];
    }

    /// <summary>The same for the arrays of all ranks together.</summary>
    public static Bin[]? Of(ReadOnlySpan<double> values, int most, Communicator ranks)
    {
        var own = Of(values, most);
        if (ranks.Count == 1)
            return own;
        if (ranks.Any(own is null))
            return null;
        var all = ranks.AllGatherLists(Array.ConvertAll(own!, bin => (bin.Value, bin.Count))).SelectMany(list => list)
            .GroupBy(bin => bin.Value, (value, parts) => new Bin(value) { Count = parts.Sum(part => part.Count) })
            .OrderBy(bin => bin.Value).ToArray();
        return all.Length <= most ? all : null;
    }

    internal sealed class Bin(double value)
    {
        public double Value => value;

        public long Count { get; set; }
    }
}
