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
        var request = new Request(name, Cells: null, Warnings: []);
        var rate = Array.IndexOf(columns, "rate");
        byte[] Rate(Record record) => Encoding.UTF8.GetBytes(record.Fields.ElementAtOrDefault(rate) ?? "");
        var rates = records.Skip(1).Select(record => (record.Line, Rate(record)));
        var mark = DecimalMark.Of(request, rates, separator);
        var rows = records.Skip(1).Select(record => RowOf(Faults.Line(name, record.Line), record, columns, medium, mark));
        return [.. rows.GroupBy(row => Decomposition.Of(row.Name)).Select(alike => Joined([.. alike], [.. request.Warnings]))];
    }

    // Of spellings that differ in their Unicode form alone, the shortest has its accents composed.
    private static WellPattern Joined(Row[] rows, ImmutableArray<string> warnings)
    {
        var name = rows.MinBy(row => row.Name.Length)!.Name;
        var place = $"{rows[0].Place}, case {Faults.Quote(name)}";
        return new(name, place, [.. rows.Select(row => row.Well)]) { Warnings = warnings };
    }

    private static bool IsHeader(string[] fields) =>
        fields.Length > 1 && fields.Any(field => field.Trim(' ', '"').Equals("rate", StringComparison.OrdinalIgnoreCase));

    private static char Separator(string text)
    {
        var bySeparator = text.Split('\n', '\r').SelectMany(line => ",;\t".Where(letter => IsHeader(line.Split(letter))));
        return bySeparator.Concat(text.Where(",;\t".Contains)).FirstOrDefault(',');
    }

    private static Row RowOf(string place, Record record, string[] columns, Medium medium, char mark)
    {
        if (record.Fields.Length != columns.Length)
            throw Faults.At(place, $"it has {record.Fields.Length} fields and the header {columns.Length}. Give one a column.");
        string Text(string title) => Array.IndexOf(columns, title) is >= 0 and var column ? record.Fields[column] : "1";

        // A number that the file's decimal mark cannot read is not in doubt, if the other one can.
        double Number(string title, string text)
        {
            var bytes = Encoding.UTF8.GetBytes(text);
            var isNumber = DecimalMark.TryParse(bytes, mark, out var number)
                || DecimalMark.TryParse(bytes, mark == '.' ? ',' : '.', out number);
            return isNumber && double.IsFinite(number)
                ? number
                : throw Faults.At(place, $"{title} is {Faults.Quote(text)}. Give a finite number, like 1{mark}5.");
        }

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
