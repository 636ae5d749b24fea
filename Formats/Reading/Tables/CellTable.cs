using System.Text;

namespace CemFunctional.Reading;

/// <summary>CSV with a header, whose rows each name a cell by i, j and k, counting from 1. One layer needs no k.</summary>
internal sealed class CellTable
{
    private readonly string[] columns;
    private readonly GridIndex shape;
    private readonly char mark;

    /// <param name="name">The file's name.</param>
    /// <param name="content">Its bytes.</param>
    /// <param name="shape">The grid's cells.</param>
    /// <param name="layout">Its other columns.</param>
    public CellTable(string name, ReadOnlyMemory<byte> content, GridIndex shape, CellColumns layout)
    {
        this.shape = shape;
        string[] needed = [.. layout.Before, "i", "j", .. shape.Z > 1 ? ["k"] : (string[])[], .. layout.After];
        var cure = $"Start with the header {string.Join(',', needed)}, and give one {layout.Item} a row.";
        bool IsHeader(string[] fields) =>
            fields.Length > 1 && fields.Any(field => layout.Numbers.Contains(field.Trim(' ', '"').ToLowerInvariant()));
        var text = PlainText.Decode(name, content).Span.Text();
        var separator = Separator(text, IsHeader);
        var records = Record.All(name, text, separator);

        // Titles may stand above the header.
        records.RemoveRange(0, Math.Max(0, records.FindIndex(record => IsHeader(record.Fields))));
        if (records is not [var header, _, ..])
            throw Faults.At(name, $"it holds no {layout.Item}. {cure}");
        columns = Array.ConvertAll(header.Fields, title => title.ToLowerInvariant());
        string[] known = [.. needed, "k", .. layout.Numbers];
        foreach (var title in known)
        {
            var count = columns.Count(column => column == title);
            if (count > 1 || (count == 0 && needed.Contains(title) && (layout.NeedsCells || title.Length > 1)))
                throw Faults.At(Faults.Line(name, header.Line), $"{count} columns are named '{title}'. {cure}");
        }

        Request = new(name, Cells: null, Warnings: []);
        string[] InUse(string[] fields) => [.. fields.Where((_, n) => known.Contains(columns.ElementAtOrDefault(n)))];
        if (records is [_, var (line, below), _, ..] && below.Length <= columns.Length
            && UnitsRow.Skipped(Request, line, InUse(below)))
            records.RemoveAt(1);
        Unused = Array.FindAll(columns, title => title != "" && !known.Contains(title));
        Rows = [.. records.Skip(1).Select(record => new Row(this, Faults.Line(name, record.Line), record.Fields))];
        var numbers =
            from record in records.Skip(1)
            from field in record.Fields.Where((field, n) => field != "" && layout.Numbers.Contains(columns.ElementAtOrDefault(n)))
            select (record.Line, Encoding.UTF8.GetBytes(field));
        mark = DecimalMark.Of(Request, numbers, separator);
    }

    public Request Request { get; }

    public Row[] Rows { get; }

    /// <summary>The titles of the columns that mean nothing here.</summary>
    public string[] Unused { get; }

    public bool Has(string title) => columns.Contains(title);

    private static char Separator(string text, Func<string[], bool> isHeader)
    {
        var bySeparator = text.Split('\n', '\r').SelectMany(line => ",;\t".Where(letter => isHeader(line.Split(letter))));
        return bySeparator.Concat(text.Where(",;\t".Contains)).FirstOrDefault(',');
    }

    /// <summary>A row, and where it stands, to put before a message.</summary>
    internal sealed class Row(CellTable table, string place, string[] fields)
    {
        public string Place => place;

        /// <summary>A field, or nothing if there is no such column.</summary>
        public string Text(string title) => fields.Length != table.columns.Length
            ? throw Fault($"it has {fields.Length} fields and the header {table.columns.Length}. Give one a column.")
            : Array.IndexOf(table.columns, title) is >= 0 and var column ? fields[column] : "";

        public double Number(string title) => Number(title, Text(title));

        /// <summary>Null for an empty field.</summary>
        public double? NumberIfAny(string title) => Text(title) is "" ? null : Number(title);

        /// <summary>Its cell, or its cells in a column if k is K1:K2.</summary>
        public Box Cells()
        {
            var layers = table.Has("k") ? Array.ConvertAll(Text("k").Split(':', 2), text => Index(2, text.Trim())) : [0];
            if (layers[^1] < layers[0])
                throw Fault($"its layers end before they start. Give the smaller number first.");
            return Box.At(new(Index(0, Text("i")), Index(1, Text("j")))).Between(2, layers[0], layers[^1] + 1);
        }

        public CemException Fault(FormattableString text) => Faults.At(place, text);

        // A number that the file's decimal mark cannot read is not in doubt, if the other one can.
        private double Number(string title, string text)
        {
            var bytes = Encoding.UTF8.GetBytes(text);
            var isNumber = DecimalMark.TryParse(bytes, table.mark, out var number)
                || DecimalMark.TryParse(bytes, table.mark == '.' ? ',' : '.', out number);
            return isNumber && double.IsFinite(number)
                ? number
                : throw Fault($"{title} is {Faults.Quote(text)}. Give a finite number, like 1{table.mark}5.");
        }

        private int Index(int axis, string text)
        {
            var title = "ijk"[axis..(axis + 1)];
            var (number, count) = (Number(title, text), table.shape[axis]);
            return double.IsInteger(number) && number >= 1 && number <= count
                ? (int)number - 1
                : throw Fault($"{title} is {number}, which names no cell. Give a whole number from 1 to {count}.");
        }
    }
}

/// <summary>What a row of a <see cref="CellTable"/> is, and the columns that it needs before and after i, j and k.</summary>
/// <param name="Item">What messages call a row.</param>
/// <param name="Before">The needed columns that come first.</param>
/// <param name="After">Those that come last.</param>
/// <param name="Numbers">All columns of real numbers, needed or not. One of them marks the header.</param>
internal sealed record CellColumns(string Item, string[] Before, string[] After, string[] Numbers)
{
    /// <summary>Whether i, j and k must be among the columns.</summary>
    public bool NeedsCells { get; init; } = true;
}
