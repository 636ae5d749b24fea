namespace CemFunctional.Reading;

/// <summary>The numbers of a text, row after row.</summary>
/// <param name="Values">All the numbers, in the order written.</param>
/// <param name="Count">How many lines hold numbers.</param>
/// <param name="Columns">How many the first of them holds.</param>
/// <param name="Ragged">The first line that holds more or fewer, and how many.</param>
internal sealed record Rows(double[] Values, int Count, int Columns, (int Line, int Columns)? Ragged)
{
    public static Rows Read(Request request, Lines lines, TableLayout layout)
    {
        var mark = DecimalMark.Of(request, lines, layout.Separator);
        var (values, count, columns) = (new List<double>(), 0, 0);
        (int, int)? ragged = null;
        var length = lines.Rest.Length;
        while (lines.MoveNext())
        {
            // The first rows foretell the size of the rest, which saves growing the list again and again.
            if (lines.Number == 100)
                values.EnsureCapacity((int)Math.Min(1.1 * values.Count * length / (length - lines.Rest.Length), MaxValues));
            var found = Append(request, lines, layout, mark, values);
            if (found > 0 && count++ == 0)
                columns = found;
            else if (found > 0 && found != columns)
                ragged ??= (lines.Number, found);
        }
        return new([.. values], count, columns, ragged);
    }

    public static CemException Empty(Request request, int line, int column) =>
        request.Fault(line, $"value {column} is empty. Fill it in; 0 is a cell with no flow.");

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
            if (++column <= layout.Margin && (field.IsEmpty || layout.Labelled))
                continue;
            if (field.IsEmpty)
                firstEmpty = firstEmpty == 0 ? column : firstEmpty;
            else if (firstEmpty > 0)
                throw Empty(request, lines.Number, firstEmpty);
            else if (!DecimalMark.TryParse(field, mark, out var value))
                throw request.Fault(lines.Number, $"value {column}, {field.Quoted()}, is not a number like 1{mark}5. {Cure}");
            else if (values.Count < MaxValues)
                values.Add(value);
            else
                throw request.Fault($"it is over the limit of {Grid.MaxCells:N0} cells. Use a part of it.");
        }
        return values.Count - before;
    }

    private static int MaxValues => 3 * Grid.MaxCells;

    private static string Cure => "Correct it, or start the line with # if it is a remark.";
}
