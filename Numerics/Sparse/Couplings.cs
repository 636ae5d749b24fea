namespace CemFunctional.Numerics;

/// <summary>A row of <see cref="Couplings"/>: the short vector's entry, and how many entries the row has.</summary>
internal readonly record struct CouplingRow(int Row, int Count);

/// <summary>A sparse matrix R from a long vector's entries to some of a short one's, row by row.</summary>
internal sealed unsafe class Couplings
{
    private readonly Stored<CouplingRow> rows;
    private readonly Stored<int> columns;
    private readonly Stored<double> values;
    private readonly int innerLength, outerLength;

    /// <param name="rows">The rows that have entries.</param>
    /// <param name="columns">Entries of the long vector. One may come twice in a row.</param>
    /// <param name="values">R's entries.</param>
    /// <param name="store">Where to keep copies of these.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Couplings(List<CouplingRow> rows, List<int> columns, List<double> values, Store store)
    {
        this.rows = store.Copy(rows);
        this.columns = store.Copy(columns);
        this.values = store.Copy(values);
        foreach (var row in Rows)
            innerLength = Math.Max(innerLength, row.Row + 1);
        foreach (var column in Columns)
            outerLength = Math.Max(outerLength, column + 1);
    }

    public ReadOnlySpan<CouplingRow> Rows => rows.Span;

    public ReadOnlySpan<int> Columns => columns.Span;

    public ReadOnlySpan<double> Values => values.Span;

    /// <summary>inner −= R·outer.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SubtractImage(Span<double> inner, ReadOnlySpan<double> outer)
    {
        fixed (double* to = inner[..innerLength], from = outer[..outerLength], firstValue = Values)
        fixed (int* firstColumn = Columns)
        {
            var value = firstValue;
            var column = firstColumn;
            foreach (var (row, count) in Rows)
            {
                double a = 0, b = 0, c = 0;
                var end = column + count;
                for (; column + 2 < end; column += 3, value += 3)
                {
                    a += value[0] * from[column[0]];
                    b += value[1] * from[column[1]];
                    c += value[2] * from[column[2]];
                }
                for (; column < end; column++, value++)
                    a += *value * from[*column];
                to[row] -= a + b + c;
            }
        }
    }

    /// <summary>outer −= Rᵀ·inner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SubtractTransposedImage(Span<double> outer, ReadOnlySpan<double> inner)
    {
        fixed (double* from = inner[..innerLength], to = outer[..outerLength], firstValue = Values)
        fixed (int* firstColumn = Columns)
        {
            var value = firstValue;
            var column = firstColumn;
            foreach (var (row, count) in Rows)
            {
                var factor = from[row];
                for (var end = column + count; column < end; column++, value++)
                    to[*column] -= *value * factor;
            }
        }
    }
}
