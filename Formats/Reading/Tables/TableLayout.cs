namespace CemFunctional.Reading;

/// <summary>How a table is written, as its first row of numbers and the lines above show.</summary>
/// <param name="Separator">What stands between values.</param>
/// <param name="Headings">The fields of the last line above the numbers, in lower case.</param>
/// <param name="Margin">How many fields at the start of each row are empty, or label it.</param>
/// <param name="Labelled">Whether each row starts with a label.</param>
internal sealed record TableLayout(char Separator, string[] Headings, int Margin, bool Labelled = false)
{
    public bool NamesComponents => AreComponents(Headings);

    public static bool AreComponents(string[] names) =>
        names is ["kx", "ky", "kz"] or ["permx", "permy", "permz"] or ["kx", "ky"] or ["permx", "permy"];

    /// <summary>Finds the layout, and moves the cursor to just before the first row of numbers.</summary>
    public static TableLayout Find(Request request, ref Lines lines)
    {
        var top = lines;
        for (var ahead = lines; ahead.MoveNext(); lines = ahead)
        {
            var separator = Fields.SeparatorOf(ahead.Current);
            var row = Census.Of(ahead.Current, separator);
            if (row.Numbers == 0 || row.Words > 0)
                continue;
            var headings = Titles(request, top, ahead.Number, separator, row.Numbers);
            // pandas and R leave the corner above the row labels empty. pandas numbers the columns from 0.
            if (row.Margin > 0 && NextHasNoMargin(ahead, separator))
            {
                if (!CountsColumns(ahead.Current, separator))
                    throw Rows.Empty(request, ahead.Number, 1);
                lines = ahead;
                return new(separator, [], 1, Labelled: true);
            }
            var labelled = row.Margin == 0 && headings is ["", _, ..] && headings.Length == row.Numbers;
            return new(separator, [.. headings.Skip(labelled ? 1 : row.Margin)], labelled ? 1 : row.Margin, labelled);
        }
        throw NoRows(request, top);
    }

    private static bool CountsColumns(ReadOnlySpan<byte> line, char separator) =>
        Split(line, separator).Skip(1).Select((heading, column) => heading == Invariant($"{column}")).All(same => same);

    private static bool NextHasNoMargin(Lines lines, char separator) =>
        lines.MoveNext() && Census.Of(lines.Current, separator) is { Margin: 0, Numbers: > 0 };

    // A damaged first row must not pass for a title, or the field would silently lose it.
    private static string[] Titles(Request request, Lines lines, int firstRow, char separator, int columns)
    {
        string[] last = [];
        var warned = false;
        while (lines.MoveNext() && lines.Number < firstRow)
        {
            var line = Census.Of(lines.Current, separator);
            if (line.Words == 0)
                continue;
            if (line.ResemblesRow(columns))
                throw NotANumber(request, lines.Number, line.FirstWord);
            last = Split(lines.Current, separator);
            if (!warned && (warned = line.Numbers > line.Words || last is [[>= '0' and <= '9', ..], ..]))
                request.Warn($"line {lines.Number}, {lines.Current.Quoted()}, is skipped as a title. If so, start it with #.");
        }
        return last;
    }

    private static CemException NoRows(Request request, Lines lines)
    {
        while (lines.MoveNext())
        {
            var line = Census.Of(lines.Current, Fields.SeparatorOf(lines.Current));
            if (line.Numbers > 0 && line.Numbers >= line.Words)
                return NotANumber(request, lines.Number, line.FirstWord);
        }
        return request.Fault($"it holds no row of numbers. Give a table, .npy, an Eclipse deck, GSLIB or PNG.");
    }

    private static CemException NotANumber(Request request, int line, string? word) =>
        request.Fault(line, $"{word} is not a number. Correct it, or start the line with # if it is a title.");

    private static string[] Split(ReadOnlySpan<byte> line, char separator)
    {
        List<string> fields = [];
        foreach (var field in new Fields(line, separator))
            fields.Add(field.Text().ToLowerInvariant());
        return [.. fields];
    }

    private readonly record struct Census(int Margin, int Numbers, int Words, string? FirstWord)
    {
        public bool ResemblesRow(int columns) =>
            Numbers + Words == columns ? Numbers >= Words : Numbers > Math.Max(Words, columns / 2);

        public static Census Of(ReadOnlySpan<byte> line, char separator)
        {
            var seen = new Census();
            foreach (var field in new Fields(line, separator))
            {
                seen = field.IsEmpty ? seen with { Margin = seen.Margin + (seen.Numbers + seen.Words == 0 ? 1 : 0) }
                    : DecimalMark.TryParse(field, '.', out _) || DecimalMark.TryParse(field, ',', out _)
                        ? seen with { Numbers = seen.Numbers + 1 }
                    : seen with { Words = seen.Words + 1, FirstWord = seen.FirstWord ?? field.Quoted() };
            }
            return seen;
        }
    }
}
