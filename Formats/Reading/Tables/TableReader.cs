namespace CemFunctional.Reading;

/// <summary>A table with a row of cells on each line, the first at ymin; or a list of values with its shape given.</summary>
internal static class TableReader
{
    public const string Format = "table";

    private const int ShortestFortranLine = 40, MostOnFortranLine = 40;

    public static FileArray Read(Request request, ReadOnlySpan<byte> text)
    {
        RefuseOctaveWorkspace(request, text);
        var lines = new Lines(text);
        var layout = TableLayout.Find(request, ref lines);
        if (ShapeLine.Read(request, lines, layout) is { } shaped)
            return shaped;
        var rows = Rows.Read(request, lines, layout);
        if (rows.Values is [])
            throw request.Fault($"its rows hold labels but no values. Check that it is whole.");
        var columns = new NamedColumns(request, layout.Headings, rows);
        if (columns.HaveCoordinates)
            return columns.Placed(Format);
        if (UnnamedPoints.Headings(request, layout, rows) is { } headings)
            return new NamedColumns(request, headings, rows).Placed(Format);
        if (request.Variable is not null && (!request.IsCompanion || columns.HaveVariable))
            return columns.Listed(Format);
        WarnOfFactor(request, text[..^lines.Rest.Length]);
        WarnOfOddColumns(request, layout, rows);
        if (request.Cells is not { } cells)
            return AsGrid(request, layout, rows, lines);
        var count = Shapes.Count(cells);
        if (rows.Count == count && layout.Separator == ',' && rows.Columns == 2 && !lines.Rest.Contains((byte)'.')
            && !layout.NamesComponents)
        {
            request.Warn($"there is a line for each cell, so its commas are read as decimal commas.");
            rows = Rows.Read(request, lines, layout with { Separator = ';' });
        }
        if (rows.Ragged is null && rows.Count == count && layout.NamesComponents && rows.Columns == layout.Headings.Length)
            return new(request.Name, Format, cells, [.. Enumerable.Range(0, rows.Columns).Select(rows.Column)]);
        var field = FileArray.FromList(request, Format, rows.Values);
        if (rows.Ragged is null && rows.Count == count && rows.Columns == 3)
            request.Warn($"its values are read as all of kx, then ky, then kz. If these are its columns, head them kx ky kz.");
        else if (rows is { Ragged: null, Count: > 1, Columns: > 1 } && rows.Columns != cells[0])
            CheckRefolding(request, rows, cells);
        return field;
    }

    // Octave's own text looks like one table with comments, however many variables it holds.
    private static void RefuseOctaveWorkspace(Request request, ReadOnlySpan<byte> text)
    {
        if (request.Cells is null && text.StartsWith("# Created by Octave"u8)
            && (text.Count("# name:"u8) > 1 || text.IndexOf("# ndims:"u8) >= 0 || text.IndexOf("# nnz:"u8) >= 0))
            throw request.Fault($"this is Octave's text, with more than one plain matrix in it. Save it with save -v7.");
    }

    private static void CheckRefolding(Request request, Rows rows, int[] cells)
    {
        if (request.ShapeIsBorrowed)
        {
            throw request.Fault(
                $"its rows have {rows.Columns} values, not {cells[0]}. Transpose it, or give {request.NameOf("cells")}.");
        }
        if ((rows.Count, rows.Columns) == (cells[0], cells[1]))
        {
            var cure = $"Check that {request.NameOf("cells")} gives x first.";
            request.Warn($"its rows of {rows.Columns} values are refolded to {cells[0]}. {cure}");
        }
    }

    private static FileArray AsGrid(Request request, TableLayout layout, Rows rows, Lines lines)
    {
        if (rows.WrappedColumns is { } width)
        {
            var shape = Shapes.Checked(request.Name, width, rows.Values.Length / width);
            request.Warn($"its rows are wrapped over several lines, so it is read as {Shapes.Text(shape)} cells.");
            return new(request.Name, Format, shape, rows.Values);
        }
        if (rows.Ragged is var (line, columns))
        {
            var cure = $"Make them equal, or give {request.NameOf("cells")} for a list.";
            throw request.Fault(line,
                $"this row has {columns} values but the first has {rows.Columns}. {cure}");
        }
        // Long lists are often folded at a few values a line, as SPE10's is at six.
        var slenderness = rows.Columns is > 0 and <= 20 ? rows.Count / rows.Columns : 0;
        if (rows.Count == 1 || rows.Columns == 1 || slenderness > 1000 || layout.NamesComponents)
            return FileArray.FromList(request, Format, rows.Values);
        if (slenderness > 50)
        {
            request.Warn(
                $"it is read as {rows.Columns}x{rows.Count} cells. If it is a folded list, give {request.NameOf("cells")}.");
        }
        else if (MayBeWrappedEvenly(rows, lines))
        {
            var cure = $"If each row of cells fills several lines, as Fortran writes them, give {request.NameOf("cells")}.";
            request.Warn($"it is read as {rows.Columns}x{rows.Count} cells, with a row on each line. {cure}");
        }
        return new(request.Name, Format, Shapes.Checked(request.Name, rows.Columns, rows.Count), rows.Values);
    }

    // A Fortran format pads its fields on the left to one width, and starts a new line after a few of them.
    private static bool MayBeWrappedEvenly(Rows rows, Lines lines)
    {
        var isComposite = Enumerable.Range(2, (int)Math.Sqrt(rows.Count) - 1).Any(factor => rows.Count % factor == 0);
        if (!isComposite || rows.Columns is < 3 or > MostOnFortranLine || !lines.MoveNext())
            return false;
        var first = lines.Current.TrimEnd((byte)' ');
        return first is [(byte)' ', ..] && first.Length >= ShortestFortranLine
            && lines.MoveNext() && lines.Current.TrimEnd((byte)' ').Length == first.Length;
    }

    private static void WarnOfOddColumns(Request request, TableLayout layout, Rows rows)
    {
        if (rows.Ragged is not null || rows.Count < 2 || rows.Columns < 2)
            return;
        if (layout.Separator != Fields.Blanks && layout.Headings.Length == rows.Columns + 1)
            request.Warn($"it has {rows.Columns + 1} headings but {rows.Columns} columns of values. Check that none is missing.");
        if (layout.Headings is [] && !layout.Labelled && rows.Columns > 2 && CountsFrom(0, rows.Values[..rows.Columns]))
            request.Warn($"its first row counts 0, 1, 2 and is read as values. If it numbers the columns, remove it.");
        if (layout.Headings.Length == rows.Columns && !layout.NamesComponents && layout.Headings.Any(IsProperty))
        {
            var cure = $"To take one, give {request.NameOf("variable")} and {request.NameOf("cells")}.";
            request.Warn($"its columns look like variables, but are read as cells. {cure}");
        }
        if (NamedColumns.ArePositions(layout.Headings))
            request.Warn($"its headings name coordinates, but there is no column of values. They are read as cells.");
        if (!layout.Labelled && MayNumberRows(layout, rows))
            request.Warn($"its first column counts the rows and is read as values. If it only numbers them, remove it.");
    }

    // Under headings that are one short, the numbers may be those of rows that were sorted or sampled.
    private static bool MayNumberRows(TableLayout layout, Rows rows)
    {
        var first = rows.Column(0);
        if (first.Length <= (layout.Headings is [] ? 3 : 2))
            return false;
        return CountsFrom(0, first) || CountsFrom(1, first) || (layout.Headings.Length == rows.Columns - 1
            && Array.TrueForAll(first, double.IsInteger) && first.Distinct().Count() == first.Length
            && !Array.TrueForAll(rows.Values, double.IsInteger));
    }

    // MODFLOW's control record, such as INTERNAL 2.5 (10E12.4), has a factor for all values.
    private static void WarnOfFactor(Request request, ReadOnlySpan<byte> titles)
    {
        var words = titles[..Math.Min(titles.Length, 1000)].Text().ToUpperInvariant().Split()
            .Where(word => word is not ("" or "FACTOR"));
        if (words.SkipWhile(word => word != "INTERNAL").ElementAtOrDefault(1) is { } word
            && Numbers.TryParse(System.Text.Encoding.UTF8.GetBytes(word), out var factor) && factor is not (0 or 1))
            request.Warn($"its factor of {factor} is not applied. Give {request.NameOf("transform")} \"{factor}*v\".");
    }

    private static bool IsProperty(string heading) =>
        heading is "perm" or "permx" or "kx" or "poro" or "porosity" or "phi" or "ntg" or "facies";

    private static bool CountsFrom(int first, double[] values) => Array.TrueForAll(values, value => value == first++);
}
