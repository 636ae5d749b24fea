using System.Numerics;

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
    public void SubtractImage(Panel inner, Panel outer)
    {
        if (inner.Width == 1)
            SubtractImage<double>(inner.Values, outer.Values);
        else
            SubtractImage<Octet>(inner.Octets, outer.Octets);
    }

    /// <summary>outer −= Rᵀ·inner.</summary>
    public void SubtractTransposedImage(Panel outer, Panel inner)
    {
        if (inner.Width == 1)
            SubtractTransposedImage<double>(outer.Values, inner.Values);
        else
            SubtractTransposedImage<Octet>(outer.Octets, inner.Octets);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubtractImage<T>(Span<T> inner, ReadOnlySpan<T> outer)
        where T : unmanaged, IAdditionOperators<T, T, T>, IMultiplyOperators<T, double, T>
    {
        fixed (T* to = inner[..innerLength], from = outer[..outerLength])
        fixed (double* firstValue = Values)
        fixed (int* firstColumn = Columns)
        {
            var value = firstValue;
            var column = firstColumn;
            foreach (var (row, count) in Rows)
            {
                T a = default, b = default, c = default;
                var end = column + count;
                for (; column + 2 < end; column += 3, value += 3)
                {
                    a += from[column[0]] * value[0];
                    b += from[column[1]] * value[1];
                    c += from[column[2]] * value[2];
                }
                for (; column < end; column++, value++)
                    a += from[*column] * *value;
                to[row] += (a + b + c) * -1;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubtractTransposedImage<T>(Span<T> outer, ReadOnlySpan<T> inner)
        where T : unmanaged, IAdditionOperators<T, T, T>, IMultiplyOperators<T, double, T>
    {
        fixed (T* from = inner[..innerLength], to = outer[..outerLength])
        fixed (double* firstValue = Values)
        fixed (int* firstColumn = Columns)
        {
            var value = firstValue;
            var column = firstColumn;
            foreach (var (row, count) in Rows)
            {
                var negated = from[row] * -1;
                for (var end = column + count; column < end; column++, value++)
                    to[*column] += negated * *value;
            }
        }
    }
}
