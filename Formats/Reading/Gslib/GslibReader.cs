namespace CemFunctional.Reading;

/// <summary>GSLIB and SGeMS grids: after the header, a line for each cell, x fastest, and a column for each variable.</summary>
internal static class GslibReader
{
    private const string Format = "gslib";

    public static FileField Read(Request request, GslibHeader header, Lines lines)
    {
        var names = Array.ConvertAll(header.Names, name => name.ToLowerInvariant());
        var layout = new TableLayout(names.Length == 1 ? Fields.Blanks : Separator(lines), names, 0);
        var rows = Rows.Read(request, lines, layout);
        if (names.Length > 1 && (rows.Ragged is not null || rows.Columns != names.Length))
        {
            var (line, found) = rows.Ragged ?? (lines.Number + 1, rows.Columns);
            throw request.Fault(line, $"{found} values stand for {names.Length} variables. Give each line one of each.");
        }
        var columns = Chosen(request, header, layout);
        double[][] components = names.Length == 1 ? [rows.Values] : [.. columns.Select(rows.Column)];
        RequireGridOrder(request, names, rows);
        var count = components[0].Length;
        var stated = StatedShape(request, header, count);
        if (stated is null && components is [var list])
            return FileField.FromList(request, Format, list);
        var shape = stated is null ? FileField.FromList(request, Format, components[0]).Shape : request.Confirm(stated);
        if (count != Shapes.Count(shape))
        {
            throw request.Fault(
                $"it has {count} values for {Shapes.Text(shape)} = {Shapes.Count(shape)} cells. Give one whole realization.");
        }
        return new(request.Name, Format, shape, components) { Widths = () => Widths(header.Spacing, shape) };
    }

    private static char Separator(Lines lines)
    {
        while (lines.MoveNext() && Fields.Uncommented(lines.Current).IsEmpty)
            continue;
        return Fields.SeparatorOf(lines.Current);
    }

    private static int[] Chosen(Request request, GslibHeader header, TableLayout layout)
    {
        var names = layout.Headings;
        var all = Enumerable.Range(0, names.Length);
        int[] columns = request.Variable is { } wanted
            ? [.. all.Where(column => wanted.Equals(names[column], StringComparison.OrdinalIgnoreCase)
                || wanted == Invariant($"{column + 1}"))]
            : [.. all.Where(column => names.Length == 1 || names[column] is not ("x" or "y" or "z"))];
        if (columns.Length == 1 || TableLayout.AreComponents([.. columns.Select(column => names[column])]))
            return columns;
        var listed = string.Join(", ", header.Names.Take(10).Select(Faults.Quote));
        throw request.Fault($"its variables are {listed}. Choose one with --variable, by its name or its number from 1.");
    }

    // Coordinates are not used to place the values, so they must agree with the places that the order gives.
    private static void RequireGridOrder(Request request, string[] names, Rows rows)
    {
        int[] axes = [.. "zyx".Select(axis => Array.IndexOf(names, $"{axis}")).Where(column => column >= 0)];
        for (var row = 1; row < rows.Count && axes.Length > 1; row++)
        {
            var at = row * rows.Columns;
            if (!(axes.Select(axis => rows.Values[at + axis] - rows.Values[at - rows.Columns + axis])
                .FirstOrDefault(step => step != 0) > 0))
                throw request.Fault($"point {row + 1} is out of a grid's order. Sort the points by z, then y, then x.");
        }
    }

    private static int[]? StatedShape(Request request, GslibHeader header, int count)
    {
        if (header.Cells is not { } cells || !cells.All(double.IsInteger))
            return null;
        // A title is only a hint, and yields to --cells where it does not fit the data.
        if (header.InTitle && request.Cells is not null && cells.Aggregate((product, along) => product * along) != count)
            return null;
        return Shapes.Checked(request.Name, [.. (cells is [_, _, 1] ? cells[..2] : cells).Select(along => (long)along)]);
    }

    private static double[][]? Widths(double[]? spacing, int[] shape) => spacing is null
        ? null
        : [.. shape.Select((count, axis) => Enumerable.Repeat(axis < spacing.Length ? spacing[axis] : 1, count).ToArray())];
}
