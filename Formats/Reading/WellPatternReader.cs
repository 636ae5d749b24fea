using System.Text;

namespace CemFunctional.Reading;

/// <summary>Well patterns from CSV with the columns case, i, j, k and rate.</summary>
internal static class WellPatternReader
{
    public static ImmutableArray<WellPattern> Read(string name, ReadOnlyMemory<byte> content, Medium medium)
    {
        string[] needed = medium.Grid.Shape.Z > 1 ? ["case", "i", "j", "k", "rate"] : ["case", "i", "j", "rate"];
        var cure = $"Start with the header {string.Join(',', needed)}, and give one well a row.";
        var text = PlainText.Decode(name, content).Span.Text();
        var separator = Separator(text);
        var records = Record.All(name, text, separator);
        // Titles may stand above the header.
        records.RemoveRange(0, Math.Max(0, records.FindIndex(record => IsHeader(record.Fields))));
        if (records is not [var header, _, ..])
            throw Faults.At(name, $"it holds no well. {cure}");
        var columns = Array.ConvertAll(header.Fields, title => title.ToLowerInvariant());
        foreach (var title in needed.Append("k"))
        {
            var count = columns.Count(column => column == title);
            if (count > 1 || (count == 0 && needed.Contains(title)))
                throw Faults.At(Faults.Line(name, header.Line), $"{count} columns are named '{title}'. {cure}");
        }
        var rows = records.Skip(1).Select(record => RowOf(Faults.Line(name, record.Line), record, columns, medium, separator));
        var byName = rows.GroupBy(row => row.Name);
        return [.. byName.Select(Joined)];
    }

    private static WellPattern Joined(IGrouping<string, Row> rows) =>
        new(rows.Key, $"{rows.First().Place}, case {Faults.Quote(rows.Key)}", [.. rows.Select(row => row.Well)]);

    private static bool IsHeader(string[] fields) =>
        fields.Length > 1 && fields.Any(field => field.Trim(' ', '"').Equals("rate", StringComparison.OrdinalIgnoreCase));

    private static char Separator(string text)
    {
        var bySeparator = text.Split('\n', '\r').SelectMany(line => ",;\t".Where(letter => IsHeader(line.Split(letter))));
        return bySeparator.Concat(text.Where(",;\t".Contains)).FirstOrDefault(',');
    }

    private static Row RowOf(string place, Record record, string[] columns, Medium medium, char separator)
    {
        if (record.Fields.Length != columns.Length)
            throw Faults.At(place, $"it has {record.Fields.Length} fields and the header {columns.Length}. Give one a column.");
        string Text(string title) => Array.IndexOf(columns, title) is >= 0 and var column ? record.Fields[column] : "1";

        // Spreadsheets part fields by semicolons where the comma is the decimal mark.
        string WithPoint(string text) => separator == ';' ? text.Replace(',', '.') : text;

        double Number(string title, string text) =>
            Numbers.TryParse(Encoding.UTF8.GetBytes(WithPoint(text)), out var number) && double.IsFinite(number)
                ? number
                : throw Faults.At(place, $"{title} is {Faults.Quote(text)}. Give a finite number, with a decimal point.");

        int Index(int axis, string text)
        {
            var title = "ijk"[axis..(axis + 1)];
            var number = Number(title, text);
            var count = medium.Grid.Shape[axis];
            if (!double.IsInteger(number) || number < 1 || number > count)
                throw Faults.At(place, $"{title} is {number}, which names no cell. Give a whole number from 1 to {count}.");
            return (int)number - 1;
        }

        if (Text("case") is "")
            throw Faults.At(place, $"its case has no name. Repeat the name on each of its rows.");
        var layers = Array.ConvertAll(Text("k").Split(':', 2), text => Index(2, text.Trim()));
        if (layers[^1] < layers[0])
            throw Faults.At(place, $"its layers end before they start. Give the smaller number first.");
        var top = new GridIndex(Index(0, Text("i")), Index(1, Text("j")), layers[0]);
        var well = new Wellbore(top, layers[^1] - layers[0] + 1, Number("rate", Text("rate")));
        try
        {
            _ = well.Shares(medium);
        }
        catch (CemException inactive)
        {
            throw Faults.At(place, $"{inactive.Message}");
        }
        return new(Text("case"), place, well);
    }

    private sealed record Row(string Name, string Place, Wellbore Well);
}
