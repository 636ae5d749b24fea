using System.Globalization;

namespace CemFunctional.Reading;

/// <summary>The numbers of a text, row after row.</summary>
/// <param name="Values">All the numbers, in the order written.</param>
/// <param name="Count">How many lines hold numbers.</param>
/// <param name="Columns">How many the first of them holds.</param>
/// <param name="Ragged">The first line that holds more or fewer, and how many.</param>
internal sealed record Rows(double[] Values, int Count, int Columns, (int Line, int Columns)? Ragged)
{
    /// <summary>The values in a row, if each of several is wrapped alike: over full lines, and then a shorter one.</summary>
    public int? WrappedColumns { get; private init; }

    public static Rows Read(Request request, Lines lines, TableLayout layout)
    {
        var mark = DecimalMark.Of(request, lines, layout.Separator);
        var (values, count, columns) = (new List<double>(), 0, 0);
        (int, int)? ragged = null;
        var length = lines.Rest.Length;
        var wrapping = new Wrapping();
        while (lines.MoveNext())
        {
            // The first rows foretell the size of the rest, which saves growing the list again and again.
            if (lines.Number == 100)
                values.EnsureCapacity((int)Math.Min(1.1 * values.Count * length / (length - lines.Rest.Length), MaxValues));
            var found = Append(request, lines, layout, mark, values);
            wrapping.Add(found);
            if (found > 0 && count++ == 0)
                columns = found;
            else if (found > 0 && found != columns)
                ragged ??= (lines.Number, found);
        }
        return new([.. values], count, columns, ragged) { WrappedColumns = wrapping.Columns };
    }

    public static CemException Empty(Request request, int line, int column) =>
        request.Fault(line, $"value {column} is empty. Fill it in, with 0 for no flow, or give {request.NameOf("missing")} nan.");

    public double[] Column(int column)
    {
        var values = new double[Count];
        for (var row = 0; row < Count; row++)
            values[row] = Values[row * Columns + column];
        return values;
    }

    private static int Append(Request request, in Lines lines, TableLayout layout, char mark, List<double> values)
    {
        var (before, column, firstEmpty) = (values.Count, 0, 0);
        foreach (var field in new Fields(lines.Current, layout.Separator))
        {
            if ((++column <= layout.Margin && (field.IsEmpty || layout.Labelled)) || layout.Skips(column))
                continue;
            if (field.IsEmpty && request.Missing is not double.NaN)
            {
                firstEmpty = firstEmpty == 0 ? column : firstEmpty;
                continue;
            }
            if (firstEmpty > 0)
                throw Empty(request, lines.Number, firstEmpty);
            if (!TryParse(field, mark, out var value, out var repeats) && !field.IsEmpty)
                throw request.Fault(lines.Number, $"value {column}, {field.Quoted()}, is not a number like 1{mark}5. {Cure}");
            if (repeats > MaxValues - values.Count || (repeats > 1 && repeats > MostRepeats(request) - values.Count))
            {
                throw request.Fault(
                    $"it is over the limit of {Grid.MaxCells:N0} cells, or past {request.NameOf("cells")}. Use a part of it.");
            }
            for (; repeats > 0; repeats--)
                values.Add(field.IsEmpty ? double.NaN : value);
        }

        // The cursor drops the separators that end a line, and with them any missing values.
        var isOpenEnded = values.Count > before && lines.Current.Trimmed().EndsWith((byte)layout.Separator);
        var columns = layout.Margin + layout.Headings.Length + layout.Skipped.Length;
        while (request.Missing is double.NaN && isOpenEnded && ++column <= columns)
        {
            if (!layout.Skips(column))
                values.Add(double.NaN);
        }
        return values.Count - before;
    }

    /// <summary>A number, R's NA, or a number behind a count as in Fortran's <c>3*5.0</c>.</summary>
    public static bool TryParse(ReadOnlySpan<byte> field, char mark, out double value, out long repeats)
    {
        repeats = 1;
        if (DecimalMark.TryParse(field, mark, out value))
            return true;
        value = double.NaN;
        if (field.IndexOf((byte)'*') is not (> 0 and var star))
            return field.SequenceEqual("NA"u8);
        return long.TryParse(field[..star], NumberStyles.None, CultureInfo.InvariantCulture, out repeats) && repeats > 0
            && DecimalMark.TryParse(field[(star + 1)..], mark, out value);
    }

    // A few bytes of repeat count could otherwise claim gigabytes.
    private static long MostRepeats(Request request) => request.Cells is { } cells ? 3L * Shapes.Count(cells) : Grid.MaxCells;

    private static int MaxValues => 3 * Grid.MaxCells;

    private static string Cure => "Correct it, or start the line with # if it is a remark.";

    // Follows the lengths of the lines.
    private sealed class Wrapping
    {
        private int full, pending, columns, rows;
        private bool isRegular = true;

        public int? Columns => isRegular && pending == 0 && rows > 1 ? columns : null;

        public void Add(int length)
        {
            full = full == 0 ? length : full;
            pending += length;
            isRegular &= length <= full;
            if (length == 0 || length >= full)
                return;
            isRegular &= pending > full && (rows == 0 || pending == columns);
            columns = pending;
            pending = 0;
            rows++;
        }
    }
}
