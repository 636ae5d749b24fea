namespace CemFunctional.Reading;

/// <summary>Points whose headings do not say so, as in an XYZ file: the first columns run once through a grid.</summary>
internal static class UnnamedPoints
{
    private const int MostColumns = 12;

    // Rock of a few facies can look like a grid by chance: often in a small table, and almost never in one of this many rows.
    private const int FewestSuspect = 6, FewestWhole = 12, FewestWithGaps = 30;

    /// <summary>Names for the columns that make points of the rows, or null if the rows are rows of cells.</summary>
    public static string[]? Headings(Request request, TableLayout layout, Rows rows)
    {
        var mayBePoints = rows is { Ragged: null, Count: >= FewestSuspect, Columns: >= 3 and <= MostColumns };
        if (!mayBePoints || layout.NamesComponents || (request.Cells is { } cells && Shapes.Count(cells) == rows.Values.Length))
            return null;

        // A long list of rock shows at once that it has more values than its grid has along x.
        if (request.Cells is [var alongX, ..] && rows.Column(0).Distinct().Skip(alongX).Any())
            return null;
        var axes = Fills(rows, 2) ? 2 : rows.Columns > 3 && Fills(rows, 3) ? 3 : 0;
        if (axes == 0)
            return null;
        if (rows.Count < FewestWhole)
        {
            request.Warn($"its first columns look like coordinates, but are read as cells. If they are, head them x and y.");
            return null;
        }

        // One layer of a 3D grid still has its z.
        axes = rows.Columns > 3 && rows.Column(2).Distinct().Count() == 1 ? 3 : axes;
        var asTable = Shapes.Text([rows.Columns, rows.Count]);
        var cure = $"If they are rock, give {request.NameOf("cells")} {asTable}.";
        request.Warn($"its first {axes} columns are read as the cells' centres. {cure}");
        string Name(int column) => column < axes ? $"{"xyz"[column]}"
            : layout.Headings.Length == rows.Columns ? layout.Headings[column]
            : Invariant($"{column + 1}");
        return [.. Enumerable.Range(0, rows.Columns).Select(Name)];
    }

    // Whether the first columns name each cell of a grid once, or at least half of them.
    private static bool Fills(Rows rows, int axes)
    {
        var columns = new double[axes][];
        var cells = 1.0;
        for (var axis = 0; axis < axes; axis++)
        {
            columns[axis] = rows.Column(axis);
            var count = columns[axis].Distinct().Count();
            cells *= count;
            if (count < 2 || cells > (rows.Count < FewestWithGaps ? 1 : 2.0) * rows.Count)
                return false;
        }
        var points = Enumerable.Range(0, rows.Count).Select(row => (columns[0][row], columns[1][row], columns[^1][row]));
        return points.Distinct().Count() == rows.Count;
    }
}
