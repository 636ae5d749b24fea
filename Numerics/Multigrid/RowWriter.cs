namespace CemFunctional.Numerics;

/// <summary>
/// Collects the rows of one tile of a <see cref="Network"/>. Each thread keeps one, so that its lists grow once.
/// </summary>
internal sealed class RowWriter
{
    [ThreadStatic]
    private static RowWriter? own;

    private readonly List<WeightedEdge> leaving = [];
    private RowEnds[] rows = [];
    private int[] columns = [];
    private double[] weights = [];
    private int width, node, rowStart, entries, edges;

    public int First { get; private set; }

    public int End { get; private set; }

    public static RowWriter Begin(int first, int end, int width)
    {
        var writer = own ??= new();
        writer.First = writer.node = first;
        writer.End = end;
        writer.width = width;
        writer.entries = writer.edges = 0;
        writer.leaving.Clear();
        writer.rows = Vectors.Unset<RowEnds>(end - first + 1);
        writer.rows[0] = default;
        writer.BeginRow();
        return writer;
    }

    /// <summary>Adds an edge from the current node to a later one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int other, double weight)
    {
        edges++;
        if (other >= End)
        {
            leaving.Add(new(node, other, weight));
        }
        else if (other == node + 1)
        {
            columns[rowStart] = other;
            weights[rowStart] += weight;
        }
        else
        {
            Append(other, weight);
        }
    }

    /// <summary>The same, but as part of one of the row's latest edges if that leads to the same node.</summary>
    /// <remarks>The search is short, so that a hub's row takes linear time. Parallel edges do no harm.</remarks>
    public void Merge(int other, double weight)
    {
        const int latest = 8;
        var start = Math.Max(rowStart, entries - latest);
        if (columns.AsSpan(start..entries).IndexOf(other) is >= 0 and var found)
            weights[start + found] += weight;
        else
            Add(other, weight);
    }

    /// <summary>Goes on to the next node.</summary>
    public void EndRow()
    {
        while (entries < rowStart + width)
            Append(node, 0);
        var inner = entries;
        for (var n = 0; n < leaving.Count; n++)
            Append(leaving[n].Other, leaving[n].Weight);
        leaving.Clear();
        rows[++node - First] = new(inner, entries);
        BeginRow();
    }

    public Tile Finish() => new(First, End, width, edges, rows, Written(columns), Written(weights));

    private T[] Written<T>(T[] list)
        where T : unmanaged
    {
        var copy = Vectors.Unset<T>(rowStart);
        list.AsSpan(0, rowStart).CopyTo(copy);
        return copy;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void BeginRow()
    {
        rowStart = entries;
        Append(node, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Append(int other, double weight)
    {
        if (entries == columns.Length)
            Grow();
        columns[entries] = other;
        weights[entries++] = weight;
    }

    private void Grow()
    {
        Array.Resize(ref columns, Math.Max(2 * entries, (width + 1) * (End - First + 1)));
        Array.Resize(ref weights, columns.Length);
    }
}
