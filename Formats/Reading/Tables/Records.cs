using System.Text;

namespace CemFunctional.Reading;

/// <summary>A row of a CSV file that holds text, and the line that it starts on.</summary>
internal sealed record Record(int Line, string[] Fields)
{
    /// <summary>
    /// The rows that are not blank. A field in double quotes may hold separators, line ends and doubled quotes.
    /// </summary>
    public static List<Record> All(string name, string text, char separator)
    {
        text = $"{text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n')}\n";
        var records = new List<Record>();
        var fields = new List<string>();
        var field = new StringBuilder();
        int line = 1, firstLine = 1;
        for (var at = 0; at < text.Length; at++)
        {
            if (text[at] == '"' && string.IsNullOrWhiteSpace(field.ToString()))
            {
                var end = ClosingQuote(text, at)
                    ?? throw Faults.At(Faults.Line(name, line), $"a quote is never closed. Close it, or remove it.");
                field.Append(text[(at + 1)..end].Replace("\"\"", "\"", StringComparison.Ordinal));
                line += text.AsSpan(at..end).Count('\n');
                at = end;
                continue;
            }
            if (text[at] != separator && text[at] != '\n')
            {
                field.Append(text[at]);
                continue;
            }
            fields.Add(field.ToString().Trim());
            field.Clear();
            if (text[at] != '\n')
                continue;
            if (fields.Exists(each => each.Length > 0))
                records.Add(new(firstLine, [.. fields]));
            fields.Clear();
            firstLine = ++line;
        }
        return records;
    }

    private static int? ClosingQuote(string text, int opening)
    {
        for (var at = text.IndexOf('"', opening + 1); at >= 0; at = text.IndexOf('"', at + 2))
        {
            if (text[at + 1] != '"')
                return at;
        }
        return null;
    }
}
