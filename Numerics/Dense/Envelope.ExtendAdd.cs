namespace CemFunctional.Numerics;

internal sealed unsafe partial class Envelope
{
    /// <summary>Adds a dense matrix, whose row n is row rows[n] here, to these dense columns and the rest beyond them.</summary>
    public void ExtendAdd(Envelope rest, Envelope source, int[] rows, Workers workers)
    {
        foreach (var row in rows)
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)(8 * Strips));
        (source.Strips > 2 * Group ? workers : workers with { Threads = 1 })
            .For(StripsFor(rows.Length), strip => ExtendAddStrip(rest, source, rows, strip));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ExtendAddStrip(Envelope rest, Envelope source, int[] rows, int strip)
    {
        var (top, height, own) = (8 * strip, Math.Min(8, rows.Length - 8 * strip), 8 * PivotStrips);
        var (least, greatest) = (int.MaxValue, 0);
        var columns = stackalloc nint[8];
        var starts = stackalloc double*[16];
        fixed (double* values = Values, restValues = rest.Values, sourceValues = source.Values)
        {
            // Where each of the eight rows starts, among the pivots' columns and beyond them.
            for (var n = 0; n < height; n++)
            {
                var row = rows[top + n];
                starts[n] = values + Origin(row);
                starts[8 + n] = row < own ? null : restValues + rest.Origin(row - own) - 8L * own;
                (least, greatest, columns[n]) = (Math.Min(least, row), Math.Max(greatest, row), 8 * row);
            }
            var from = source.Tile(sourceValues, strip, 0);
            for (var j = 0; j < top + height; j++, from += 8)
            {
                var column = rows[j];
                if (height == 8 && j < top && column < least)
                {
                    AddColumn(column < own ? starts : starts + 8, 8 * (nint)column, from);
                    continue;
                }
                // A shared front's order is not its parent's, so a column can land above the diagonal. It is then a row.
                if (height == 8 && j < top && column > greatest && (greatest < own || least >= own))
                {
                    var row = greatest < own ? values + Origin(column) : restValues + rest.Origin(column - own) - 8L * own;
                    for (var n = 0; n < 8; n++)
                        row[columns[n]] += from[n];
                    continue;
                }
                for (var n = Math.Max(0, j - top); n < height; n++)
                {
                    var (high, low) = (Math.Max(rows[top + n], column), Math.Min(rows[top + n], column));
                    *(low < own ? values + (Origin(high) + 8 * low) : restValues + (rest.Origin(high - own) + 8 * (low - own)))
                        += from[n];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddColumn(double** starts, nint at, double* from)
    {
        for (var n = 0; n < 8; n += 4)
        {
            starts[n][at] += from[n];
            starts[n + 1][at] += from[n + 1];
            starts[n + 2][at] += from[n + 2];
            starts[n + 3][at] += from[n + 3];
        }
    }
}
