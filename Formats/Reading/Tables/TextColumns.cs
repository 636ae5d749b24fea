namespace CemFunctional.Reading;

/// <summary>Columns of labels or text, such as facies, in a table whose headings say which columns matter.</summary>
internal static class TextColumns
{
    private const int MostTitles = 100, LongestHeadings = 2000;

    /// <summary>The layout that passes over them, with the cursor just before the first row; or null if there are none.</summary>
    public static TableLayout? Find(Request request, ref Lines lines)
    {
        var rows = lines;
        var (headings, separator) = Headings(request, ref rows, out var below);
        if (headings is [] || NumericColumns(rows, separator, headings.Length) is not { } isNumeric)
            return null;

        // A column without a heading labels the rows.
        bool IsKept(int column) => isNumeric[column] && headings[column] != "";
        var columns = Enumerable.Range(0, headings.Length);
        if (columns.All(IsKept) || !columns.Any(IsKept))
            return null;
        while (below.MoveNext() && below.Number <= rows.Number)
        {
            if (!Fields.Uncommented(below.Current).IsEmpty && !UnitsRow.Skipped(request, below, separator))
                request.Warn($"line {below.Number}, {below.Current.Quoted()}, has no number, and is skipped. Check it.");
        }
        lines = rows;
        var texts = columns.Where(column => !isNumeric[column] && headings[column] != "").Select(column => headings[column]);
        if (request.Variable is null && texts.Any())
            request.Warn($"columns without a number are left out: {string.Join(", ", texts.Take(10).Select(Faults.Quote))}.");
        return new(separator, [.. columns.Where(IsKept).Select(column => headings[column])], 0)
        {
            Skipped = [.. columns.Where(column => !IsKept(column)).Select(column => column + 1)],
        };
    }

    // Leaves the cursor before the first row below them that holds a number, and gives another that stands on them.
    private static (string[] Names, char Separator) Headings(Request request, ref Lines lines, out Lines below)
    {
        below = lines;
        string[] headings = [];
        var separator = Fields.Blanks;
        for (var ahead = lines; ahead.MoveNext() && ahead.Number <= MostTitles && ahead.Current.Length <= LongestHeadings;)
        {
            if (headings is not [] && Fields.Names(ahead.Current, separator) is var row && row.Any(IsNumber))
            {
                // Tabs that only align the columns come in other numbers on each line.
                var isAligned = separator == '\t' && ahead.Current.Count((byte)'\t') < headings.Length - 1;

                // R quotes its row labels, and gives them no heading.
                var isLabelled = row.Length == headings.Length + 1 && ahead.Current[0] == '"';
                return (isAligned ? [] : isLabelled ? ["", .. headings] : headings, separator);
            }
            var own = SeparatorOf(ahead.Current);
            var names = Fields.Names(ahead.Current, own);
            var areHeadings = NamedColumns.ArePositions(names)
                || request.Components.Append(request.Variable).Any(name => names.Contains(name?.ToLowerInvariant()));
            if (areHeadings && !names.Any(IsNumber))
            {
                (headings, separator) = (names, own);
                below = ahead;
            }
            lines = ahead;
        }
        return ([], separator);
    }

    // Text may hold blanks, so the headings show the separator better than a row does.
    private static char SeparatorOf(ReadOnlySpan<byte> line) =>
        line.IndexOfAny(",;|"u8) is >= 0 and var first ? (char)line[first]
        : line.Contains((byte)'\t') ? '\t'
        : Fields.Blanks;

    // One number makes a column numeric, so that a mistyped value is refused and does not hide its column.
    private static bool[]? NumericColumns(Lines rows, char separator, int columns)
    {
        var isNumeric = new bool[columns];
        while (rows.MoveNext() && isNumeric.Contains(false))
        {
            var column = 0;
            foreach (var field in new Fields(rows.Current, separator))
            {
                if (column == columns)
                    return null;
                isNumeric[column++] |= IsNumber(field);
            }
        }
        return isNumeric;
    }

    private static bool IsNumber(string field) => IsNumber(System.Text.Encoding.UTF8.GetBytes(field));

    private static bool IsNumber(ReadOnlySpan<byte> field) =>
        DecimalMark.TryParse(field, '.', out _) || DecimalMark.TryParse(field, ',', out _);
}
