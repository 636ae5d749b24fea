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
}

/// <summary>A Gram matrix with its factor. A larger one shares this one's rows.</summary>
internal sealed class GramMatrix
{
    // A factor beyond this size is let go when the matrix is enlarged, and made again in the rare case that it is needed.
    private const long LargestKeptBytes = 1 << 28;

    private readonly Workers workers;
    private GramFactor? factor;

    public GramMatrix(ScaledRows entries, Workers workers)
    {
        this.workers = workers;
        Entries = entries;
        Rank = Factor.Rank;
    }

    public ScaledRows Entries { get; }

    /// <summary>How many functions are independent.</summary>
    public int Rank { get; }

    private GramFactor Factor => factor ??= GramFactor.Of(Entries, workers);

    /// <summary>The matrix with more rows.</summary>
    public GramMatrix With(ScaledRows more)
    {
        MakeRoom();
        var (rows, scales, supports) = Entries;
        return new(new([.. rows, .. more.Rows], [.. scales, .. more.Scales], [.. supports, .. more.Supports]), workers);
    }

    /// <summary>The coefficients c with G·c = load, among the independent functions.</summary>
    public double[] Solve(double[] load) => Factor.Solve(load, workers);

    private void MakeRoom()
    {
        if (!(factor?.Bytes > LargestKeptBytes))
            return;
        factor = null;
        // The collector would otherwise wait until the next factor stands beside this one.
        GC.Collect();
    }
}
