namespace CemFunctional.Numerics;

/// <summary>A sparse matrix R from a long vector's entries to some of a short one's, row by row.</summary>
/// <param name="Rows">The short vector's entries that have a row.</param>
/// <param name="Ends">Where each row ends among the columns and values.</param>
/// <param name="Columns">Entries of the long vector. One may come twice in a row.</param>
/// <param name="Values">R's entries.</param>
internal sealed record Couplings(int[] Rows, int[] Ends, int[] Columns, double[] Values)
{
    /// <summary>inner −= R·outer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SubtractImage(Span<double> inner, ReadOnlySpan<double> outer)
    {
        var (rows, ends, columns, values) = this;
        for (int row = 0, at = 0; row < rows.Length; row++)
        {
            var sum = 0.0;
            for (var end = ends[row]; at < end; at++)
                sum += values[at] * outer[columns[at]];
            inner[rows[row]] -= sum;
        }
    }

    /// <summary>outer −= Rᵀ·inner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SubtractTransposedImage(Span<double> outer, ReadOnlySpan<double> inner)
    {
        var (rows, ends, columns, values) = this;
        for (int row = 0, at = 0; row < rows.Length; row++)
        {
            var value = inner[rows[row]];
            for (var end = ends[row]; at < end; at++)
                outer[columns[at]] -= values[at] * value;
        }
    }
}
