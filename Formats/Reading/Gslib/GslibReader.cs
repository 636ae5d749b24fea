namespace CemFunctional.Reading;

/// <summary>GSLIB and SGeMS grids: after the header, a line for each cell, x fastest, and a column for each variable.</summary>
internal static class GslibReader
{
    private const string Format = "gslib";

    public static FileArray Read(Request request, GslibHeader header, Lines lines)
    {
        var names = Array.ConvertAll(header.Names, name => name.ToLowerInvariant());
        var layout = new TableLayout(names.Length == 1 ? Fields.Blanks : Separator(lines), names, 0);
        var rows = Rows.Read(request, lines, layout);
        var columns = new NamedColumns(request, names, rows);
        var components = columns.Components();
        var count = components[0].Length;
        var stated = StatedShape(request, header, count);
        if (columns.HaveCoordinates && !(IsInGridOrder(names, rows) && IsTurned(names, rows, stated ?? request.Cells)))
            return columns.Placed(Format);
        if (stated is null)
            return columns.Listed(Format);
        var shape = request.Confirm(stated);
        if (count != Shapes.Count(shape))
        {
            throw request.Fault(
                $"it has {count} values for {Shapes.Text(shape)} = {Shapes.Count(shape)} cells. Give one whole realization.");
        }
        var field = new FileArray(request.Name, Format, shape, components);
        return Spacing(request, header) is { } spacing ? field.WithSpacing(spacing) : field;
    }

    private static char Separator(Lines lines)
    {
        while (lines.MoveNext() && Fields.Uncommented(lines.Current).IsEmpty)
            continue;
        return Fields.SeparatorOf(lines.Current);
    }

    // Whether the points rise by z, then y, then x.
    private static bool IsInGridOrder(string[] names, Rows rows)
    {
        int[] axes = [.. "zyx".Select(axis => Array.IndexOf(names, $"{axis}")).Where(column => column >= 0)];
        double Rise(int row, int axis) => rows.Values[row * rows.Columns + axis] - rows.Values[(row - 1) * rows.Columns + axis];
        return Enumerable.Range(1, Math.Max(0, rows.Count - 1))
            .All(row => axes.Select(axis => Rise(row, axis)).FirstOrDefault(rise => rise != 0) > 0);
    }

    // A grid that is turned or sheared has more values of x than cells along it. Only the order can place its points.
    private static bool IsTurned(string[] names, Rows rows, int[]? shape) => shape is not null && names.Contains("x")
        && rows.Count == Shapes.Count(shape) && rows.Column(Array.IndexOf(names, "x")).Distinct().Count() > shape[0];

    private static int[]? StatedShape(Request request, GslibHeader header, int count)
    {
        if (header.Cells is not { } cells || !cells.All(double.IsInteger))
            return null;
        // A title is only a hint, and yields to a given shape where it does not fit the data.
        if (header.InTitle && request.Cells is not null && cells.Aggregate((product, along) => product * along) != count)
            return null;
        return Shapes.Checked(request.Name, [.. (cells is [_, _, 1] ? cells[..2] : cells).Select(along => (long)along)]);
    }

    // After the shape in a title, geone writes the widths and then the origin. Others write the origin first.
    private static double[]? Spacing(Request request, GslibHeader header)
    {
        if (header.TitleRest is not [_, _, _, ..] rest)
            return header.Spacing;
        double[][] triples = [.. rest.Chunk(3).Where(triple => triple is [> 0, > 0, > 0])];
        if (triples is [var first, var second] && !first.SequenceEqual(second))
        {
            var cure = $"If not, give {request.NameOf("size")}.";
            request.Warn($"its title gives widths of {Shapes.Text(first)}, if the origin comes last. {cure}");
        }
        return triples.FirstOrDefault();
    }
}
