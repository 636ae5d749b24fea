using System.Globalization;

namespace CemFunctional.Reading;

/// <summary>A line with the cells along x, y and perhaps z, above a list of their values.</summary>
internal static class ShapeLine
{
    /// <summary>The field, if the first row is such a line and the rest fits it; otherwise null.</summary>
    /// <param name="request">The request.</param>
    /// <param name="lines">A cursor just before the first row.</param>
    /// <param name="layout">That of the first row.</param>
    public static FileArray? Read(Request request, Lines lines, TableLayout layout)
    {
        if (layout.Margin > 0 || request.Variable is not null || !lines.MoveNext())
            return null;
        if (Counts(lines.Current, layout.Separator) is not { } shape)
            return null;
        if (Below(request, lines) is not { } rows || rows.Values.Length / Shapes.Size(shape) is not (1 or 3))
            return null;
        var isTableToo = rows.Ragged is null && rows.Columns == shape.Length;
        if (request.Cells is { } cells && !request.ShapeIsBorrowed)
        {
            var fits = Shapes.Count(cells) == Shapes.Count(shape);
            return fits ? FileArray.FromList(request, TableReader.Format, rows.Values) : null;
        }
        var cure = $"give {request.NameOf("cells")} {Shapes.Text(shape)}";
        if (isTableToo)
        {
            if (rows.Values.Length == Shapes.Count(shape) && request.Cells is null)
                request.Warn($"its first row is read as values. If it is the shape of the rest, {cure}.");
            return null;
        }

        // A matrix is often headed by its rows and then its columns.
        if (rows is { Ragged: null, Columns: > 1 } && rows.Columns == shape[^1] && rows.Columns != shape[0])
        {
            request.Warn($"its rows are as long as the last of its counts, so that is taken to be x. If x is first, {cure}.");
            Array.Reverse(shape);
        }
        request.Note($"its first row is read as its shape, {Shapes.Text(shape)} cells.");
        return FileArray.FromList(request with { Cells = request.Confirm(shape) }, TableReader.Format, rows.Values);
    }

    private static int[]? Counts(ReadOnlySpan<byte> line, char separator)
    {
        var counts = new List<int>();
        foreach (var field in new Fields(line, separator))
        {
            if (counts.Count == 3 || !int.TryParse(field, CultureInfo.InvariantCulture, out var count) || count < 1)
                return null;
            counts.Add(count);
        }
        return counts.Count > 1 && Shapes.Size([.. counts]) is > 1 and var size && size <= Grid.MaxCells ? [.. counts] : null;
    }

    // If the rest is no table by itself, reading the whole as one will say what is wrong.
    private static Rows? Below(Request request, Lines lines)
    {
        try
        {
            var quiet = request with { Warnings = [] };
            var layout = TableLayout.Find(quiet, ref lines);
            return layout.Labelled ? null : Rows.Read(quiet, lines, layout);
        }
        catch (CemException)
        {
            return null;
        }
    }
}
