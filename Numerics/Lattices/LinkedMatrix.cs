namespace CemFunctional.Numerics;

/// <summary>The matrix of a box of pieces, row by row. Nodes are numbered within the box.</summary>
internal sealed class LinkedMatrix
{
    private readonly int[] starts, columns;
    private readonly double[] values;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LinkedMatrix(Box nodes, Piece[] pieces)
    {
        var entries = new List<Entry>();
        foreach (var piece in pieces)
        {
            foreach (var term in piece.Terms)
                Collect(entries, nodes, term);
        }

        starts = new int[nodes.Count + 1];
        foreach (var entry in entries)
            starts[entry.Row + 1]++;
        for (var row = 0; row < nodes.Count; row++)
            starts[row + 1] += starts[row];
        columns = new int[entries.Count];
        values = new double[entries.Count];
        var next = (int[])starts.Clone();
        foreach (var (row, column, value) in entries)
        {
            columns[next[row]] = column;
            values[next[row]++] = value;
        }
    }

    /// <summary>The columns of a row's entries. One may come several times.</summary>
    public ReadOnlySpan<int> Columns(int row) => columns.AsSpan(starts[row]..starts[row + 1]);

    public ReadOnlySpan<double> Values(int row) => values.AsSpan(starts[row]..starts[row + 1]);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Collect(List<Entry> entries, Box nodes, StencilTerm term)
    {
        var (stencil, factor, rows, columns) = term;
        var shape = stencil.Shape;

        void Add(GridIndex row, GridIndex column, double value)
        {
            var (from, to) = (rows.Plus(row), columns.Plus(column));
            if (value == 0 || !nodes.Holds(from) || !nodes.Holds(to))
                return;
            entries.Add(new(nodes.Number(from), nodes.Number(to), factor * value));
            if (rows != columns)
                entries.Add(new(nodes.Number(to), nodes.Number(from), factor * value));
        }

        void AddPair(GridIndex one, GridIndex other, double value)
        {
            Add(one, other, value);
            Add(other, one, value);
        }

        var number = 0;
        foreach (var node in Box.Of(shape))
        {
            Add(node, node, stencil.Diagonal[number]);
            for (var band = 0; band < stencil.BandCount; band++)
                AddPair(node, node.Plus(stencil.Step(band)), stencil.Band(band)[number]);
            number++;
        }
        foreach (var (node, other, weight) in stencil.Links)
            AddPair(shape.Place(node), shape.Place(other), -weight);
    }

    private readonly record struct Entry(int Row, int Column, double Value);
}
