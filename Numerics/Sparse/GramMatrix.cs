namespace CemFunctional.Numerics;

/// <summary>A row of a symmetric matrix, up to and including its diagonal, which comes first.</summary>
internal sealed record SparseRow(int[] Columns, double[] Values);

/// <summary>D·G·D for a sparse Gram matrix G and the diagonal D of some scales. A function with scale zero is left out.</summary>
/// <param name="Rows">The lower triangle of G.</param>
/// <param name="Scales">Each function's scale, which should make its diagonal entry 1.</param>
/// <param name="Supports">The box that each function lives on. Two meet only if their boxes overlap or touch.</param>
internal sealed record ScaledRows(SparseRow[] Rows, double[] Scales, Box[] Supports)
{
    public int Count => Rows.Length;

    /// <summary>The rows of another list of functions, of which some are among these.</summary>
    /// <param name="earlier">For each function of that list, its number here, or −1.</param>
    /// <param name="added">The rows of the others, numbered as the last in an order that has the known functions first.</param>
    /// <param name="order">That order.</param>
    public ScaledRows Merged(int[] earlier, ScaledRows added, int[] order)
    {
        var later = new int[Count];
        Array.Fill(later, -1);
        var known = order.Length - added.Count;
        foreach (var function in order.AsSpan(0, known))
            later[earlier[function]] = function;

        var merged = new ScaledRows(new SparseRow[order.Length], new double[order.Length], new Box[order.Length]);
        var entries = Array.ConvertAll(order, _ => (Columns: new List<int> { 0 }, Values: new List<double> { 0 }));
        foreach (var (place, function) in order.Index())
        {
            var (source, number, renumbered) = place < known ? (this, earlier[function], later) : (added, place - known, order);
            var (columns, values) = source.Rows[number];
            (entries[function].Columns[0], entries[function].Values[0]) = (function, values[0]);
            for (var n = 1; n < columns.Length; n++)
            {
                if (renumbered[columns[n]] is not (>= 0 and var other))
                    continue;
                entries[Math.Max(function, other)].Columns.Add(Math.Min(function, other));
                entries[Math.Max(function, other)].Values.Add(values[n]);
            }

            merged.Scales[function] = source.Scales[number];
            merged.Supports[function] = source.Supports[number];
        }

        return merged with { Rows = Array.ConvertAll(entries, row => new SparseRow([.. row.Columns], [.. row.Values])) };
    }

    /// <summary>The entries of G in both triangles, without the scales.</summary>
    public IEnumerable<MatrixEntry> Entries()
    {
        var lower = Rows.SelectMany((row, i) => row.Columns.Zip(row.Values, (j, value) => new MatrixEntry(i, j, value)));
        return lower.Concat(lower.Where(entry => entry.Row != entry.Column).Select(entry => entry.Transposed));
    }
}

/// <summary>A Gram matrix with its factor. A larger one shares this one's rows.</summary>
internal sealed class GramMatrix
{
    // A factor beyond this size is let go when the matrix is enlarged, and made again in the rare case that it is needed. Or it
    // is kept for good, if the caller would rather iterate on what is added.
    private const long LargeBytes = 1 << 25;

    private readonly Workers workers;
    private readonly BorderedSolver? bordered;
    private GramFactor? factor;

    /// <param name="entries">The matrix.</param>
    /// <param name="workers">The threads to use.</param>
    /// <param name="leading">The factor of its first functions, if the others are to be iterated on.</param>
    public GramMatrix(ScaledRows entries, Workers workers, GramFactor? leading = null)
    {
        this.workers = workers;
        Entries = entries;
        bordered = leading is null ? null : new(entries, leading, workers);
        Rank = bordered?.Rank ?? Factor.Rank;
    }

    public bool IsIterated => bordered is not null;

    public ScaledRows Entries { get; }

    /// <summary>How many functions are independent.</summary>
    public int Rank { get; }

    private GramFactor Factor => factor ??= GramFactor.Of(Entries, workers);

    /// <summary>The matrix with more rows.</summary>
    public GramMatrix With(ScaledRows more, bool mayIterate = false)
    {
        var leading = !mayIterate ? null : bordered?.Leading ?? (Factor.Bytes > LargeBytes ? Factor : null);
        if (leading is null)
            MakeRoom();
        var (rows, scales, supports) = Entries;
        return new(new([.. rows, .. more.Rows], [.. scales, .. more.Scales], [.. supports, .. more.Supports]), workers, leading);
    }

    /// <summary>The coefficients c with G·c = load, among the independent functions.</summary>
    /// <param name="load">The load.</param>
    /// <param name="share">If it iterates: the share of the solution's energy norm that a last step may gain.</param>
    public double[] Solve(double[] load, double share = 1e-10) => bordered?.Solve(load, share) ?? Factor.Solve(load, workers);

    /// <summary>The independent functions, in an order of elimination that is stable and keeps the fill low.</summary>
    public int[] Order() => Factor.Order(workers);

    private void MakeRoom()
    {
        if (!(factor?.Bytes > 4 * LargeBytes))
            return;
        factor = null;
        // The collector would otherwise wait until the next factor stands beside this one.
        GC.Collect();
    }
}
