namespace CemFunctional.Reading;

/// <summary>How a table is written, as its first row of numbers and the lines above show.</summary>
/// <param name="Separator">What stands between values.</param>
/// <param name="Headings">The fields of the last line above the numbers, in lower case.</param>
/// <param name="Margin">How many fields at the start of each row are empty, or label it.</param>
/// <param name="Labelled">Whether each row starts with a label.</param>
internal sealed record TableLayout(char Separator, string[] Headings, int Margin, bool Labelled = false)
{
    /// <summary>The columns, counted from 1, that hold no number and are passed over.</summary>
    public int[] Skipped { get; init; } = [];

    public bool NamesComponents => AreComponents(Headings);

    public bool Skips(int column) => Skipped is not [] && Skipped.Contains(column);

    public static bool AreComponents(string[] names) =>
        names is ["kx", "ky", "kz"] or ["permx", "permy", "permz"] or ["kx", "ky"] or ["permx", "permy"];

    /// <summary>Finds the layout, and moves the cursor to just before the first row of numbers.</summary>
    public static TableLayout Find(Request request, ref Lines lines)
    {
        if (TextColumns.Find(request, ref lines) is { } withText)
            return withText;
        var top = lines;
        for (var ahead = lines; ahead.MoveNext(); lines = ahead)
        {
            var separator = Fields.SeparatorOf(ahead.Current);
            var row = Census.Of(ahead.Current, separator);
            if (row.Numbers == 0 || (row.Words > 0 && !AreAllLabelled(lines, separator)))
                continue;
            if (row.Words > 0 || IsLabelQuoted(ahead.Current))
            {
                var names = Titles(request, top, ahead.Number, separator, row.Numbers + row.Words);
                return new(separator, [.. names.TakeLast(row.Numbers + row.Words - 1)], 1, Labelled: true);
            }
            var headings = Titles(request, top, ahead.Number, separator, row.Numbers);
            // pandas and R leave the corner above the row labels empty. pandas numbers the columns from 0.
            if (row.Margin > 0 && NextHasNoMargin(ahead, separator))
            {
                if (!CountsColumns(ahead.Current, separator))
                    throw Rows.Empty(request, ahead.Number, 1);
                lines = ahead;
                return new(separator, [], 1, Labelled: true);
            }

            // Between tabs or blanks that corner cannot be seen, and the heading is one field short.
            if (Fields.Names(ahead.Current, separator).Index().All(name => name.Item == Invariant($"{name.Index}"))
                && Next(ahead, separator).Numbers == row.Numbers + 1)
            {
                lines = ahead;
                return new(separator, [], 1, Labelled: true);
            }
            var isOneShort = headings is [not "", ..] && headings.Length == row.Numbers - 1;
            if (isOneShort && AreNumbered(request, lines, separator, headings))
                return new(separator, headings, 1, Labelled: true);
            var labelled = row.Margin == 0 && headings is ["", _, ..] && headings.Length == row.Numbers;
            return new(separator, [.. headings.Skip(labelled ? 1 : row.Margin)], labelled ? 1 : row.Margin, labelled);
        }
        throw NoRows(request, top);
    }

    private static bool CountsColumns(ReadOnlySpan<byte> line, char separator) =>
        Fields.Names(line, separator).Skip(1).Select((heading, column) => heading == Invariant($"{column}")).All(same => same);

    private static bool NextHasNoMargin(Lines lines, char separator) => Next(lines, separator) is { Margin: 0, Numbers: > 0 };

    // The next line that holds anything.
    private static Census Next(Lines lines, char separator)
    {
        while (lines.MoveNext())
        {
            if (Census.Of(lines.Current, separator) is { Numbers: > 0 } or { Words: > 0 })
                return Census.Of(lines.Current, separator);
        }
        return default;
    }

    // R quotes a row's label, and not its numbers.
    private static bool IsLabelQuoted(ReadOnlySpan<byte> line) =>
        line.Trimmed() is [(byte)'"', .. var rest] && rest.Count((byte)'"') == 1 && rest.IndexOf((byte)'"') < rest.Length - 1
        && !rest[..rest.IndexOf((byte)'"')].ContainsAnyExceptInRange((byte)'0', (byte)'9');

    // Whether two or more lines follow, and each is a word and then as many numbers.
    private static bool AreAllLabelled(Lines lines, char separator)
    {
        Census? first = null;
        var count = 0;
        while (lines.MoveNext())
        {
            var row = Census.Of(lines.Current, separator);
            if (row.Words + row.Numbers == 0)
                continue;
            first ??= row;
            if (row is not { Words: 1, StartsWithWord: true } || row.Numbers != first.Value.Numbers)
                return false;
            count++;
        }
        return count > 1;
    }

    // Whether the first column, which has no heading, numbers the rows. A title can have that many words by chance.
    private static bool AreNumbered(Request request, Lines lines, char separator, string[] headings)
    {
        if (headings.Index().All(name => name.Item is ['v' or 'x', .. var number] && number == Invariant($"{name.Index + 1}")))
            return true;
        var labels = new List<string>();
        while (lines.MoveNext())
        {
            var fields = new Fields(lines.Current, separator);
            if (fields.MoveNext())
                labels.Add(fields.Current.Text());
        }

        // Points keep their numbers when they are sorted or sampled.
        if (NamedColumns.ArePositions(headings) && labels.TrueForAll(label => label.All(char.IsAsciiDigit)))
            return labels.Distinct().Count() == labels.Count;
        var first = labels[0] == "0" ? 0 : 1;
        if (labels.Count < 2 || !labels.Index().All(label => label.Item == Invariant($"{label.Index + first}")))
            return false;
        request.Warn($"its first column counts the rows and has no heading, so it is left out. If it is rock, remove the title.");
        return true;
    }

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
            if (last.Length >= columns - 1 && last is not [] && UnitsRow.Skipped(request, lines, separator))
                continue;

            // What else stands below the names of components or coordinates may be a damaged row.
            var fields = Fields.Names(lines.Current, separator);
            var isBelowNames = last.Length == fields.Length && (AreComponents(last) || NamedColumns.ArePositions(last));
            last = isBelowNames ? last : fields;
            if (!warned && (warned = isBelowNames || line.Numbers > line.Words || last is [[>= '0' and <= '9', ..], ..]))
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
        return request.Fault($"it holds no row of numbers. Give a table, an array, an image or an Eclipse deck.");
    }

    private static CemException NotANumber(Request request, int line, string? word) =>
        request.Fault(line, $"{word} is not a number. Correct it, or start the line with # if it is a title.");

    private readonly record struct Census(int Margin, int Numbers, int Words, string? FirstWord)
    {
        public bool StartsWithWord { get; private init; }

        public bool ResemblesRow(int columns) =>
            Numbers + Words == columns ? Numbers >= Words : Numbers > Math.Max(Words, columns / 2);

        public static Census Of(ReadOnlySpan<byte> line, char separator)
        {
            var seen = new Census();
            foreach (var field in new Fields(line, separator))
            {
                seen = field.IsEmpty ? seen with { Margin = seen.Margin + (seen.Numbers + seen.Words == 0 ? 1 : 0) }
                    : Rows.TryParse(field, '.', out _, out _) || Rows.TryParse(field, ',', out _, out _)
                        ? seen with { Numbers = seen.Numbers + 1 }
                    : seen with
                    {
                        Words = seen.Words + 1,
                        FirstWord = seen.FirstWord ?? field.Quoted(),
                        StartsWithWord = seen.Numbers == 0,
                    };
            }
            return seen;
        }
    }
}
