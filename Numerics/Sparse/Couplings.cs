namespace CemFunctional.Numerics;

/// <summary>A row of <see cref="Couplings"/>: the short vector's entry, and how many entries the row has.</summary>
internal readonly record struct CouplingRow(int Row, int Count);

/// <summary>A sparse matrix R from a long vector's entries to some of a short one's, row by row.</summary>
internal sealed class Couplings
{
    private readonly Stored<CouplingRow> rows;
    private readonly Stored<int> columns;
    private readonly Stored<double> values;

    /// <param name="rows">The rows that have entries.</param>
    /// <param name="columns">Entries of the long vector. One may come twice in a row.</param>
    /// <param name="values">R's entries.</param>
    /// <param name="store">Where to keep copies of these.</param>
    public Couplings(List<CouplingRow> rows, List<int> columns, List<double> values, Store store)
    {
        this.rows = store.Copy(rows);
        this.columns = store.Copy(columns);
        this.values = store.Copy(values);
    }

    public ReadOnlySpan<CouplingRow> Rows => rows.Span;

    public ReadOnlySpan<int> Columns => columns.Span;

    public ReadOnlySpan<double> Values => values.Span;
}
