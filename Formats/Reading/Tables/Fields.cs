namespace CemFunctional.Reading;

/// <summary>A cursor over the fields of one line of a table, without their quotes and blanks or the line's comment.</summary>
internal ref struct Fields(ReadOnlySpan<byte> line, char separator)
{
    /// <summary>The separator that stands for any run of spaces and tabs.</summary>
    public const char Blanks = ' ';

    private ReadOnlySpan<byte> rest = Uncommented(line);

    public ReadOnlySpan<byte> Current { get; private set; }

    /// <summary>A line without its comment, and without the separators that spreadsheets pad rows with.</summary>
    public static ReadOnlySpan<byte> Uncommented(ReadOnlySpan<byte> line)
    {
        for (var from = 0; line[from..].IndexOfAny("#%!/"u8) is >= 0 and var found; from += found + 1)
        {
            // A mark that touches a value, as in 5% or 1/2, belongs to it; so does that of a spreadsheet's #N/A.
            var before = line[..(from + found)];
            var mark = line[before.Length..];
            var inCell = before.Trimmed() is [.., (byte)',' or (byte)';'] or [] || before is [.., (byte)'\t'];
            if (before is [] or [.., <= (byte)' '] or [(byte)'"'] && (mark[0] != '/' || mark.StartsWith("//"u8))
                && !(inCell && IsSpreadsheetError(mark)))
                return before is [(byte)'"'] ? [] : before.TrimEnd(" \t,;"u8);
        }
        line = line.TrimEnd(" \t\f,;"u8);
        return line.TrimStart(" \t"u8).StartsWith("--"u8) ? [] : line;
    }

    /// <summary>The separator that a row of numbers shows. Commas beside another separator are part of the numbers.</summary>
    public static char SeparatorOf(ReadOnlySpan<byte> line)
    {
        var (quoted, comma, gap, blank, last) = (false, false, false, false, ',');
        foreach (char letter in Uncommented(line))
        {
            if (!quoted && letter is ';' or '|')
                return letter;
            if (!quoted && letter > ' ')
                (comma, gap, last) = (comma || letter == ',', gap || (blank && letter != ',' && last != ','), letter);
            blank = !quoted && letter <= ' ';
            quoted ^= letter == '"';
        }
        return comma && !gap ? ',' : Blanks;
    }

    /// <summary>The fields of a line as names, in lower case.</summary>
    public static string[] Names(ReadOnlySpan<byte> line, char separator)
    {
        List<string> names = [];
        foreach (var field in new Fields(line, separator))
            names.Add(field.Text().ToLowerInvariant());
        return [.. names];
    }

    public readonly Fields GetEnumerator() => this;

    public bool MoveNext()
    {
        var text = rest;
        var start = 0;
        while (start < text.Length && text[start] <= ' ' && (text[start] != '\t' || separator != '\t'))
            start++;
        if (start == text.Length)
            return false;
        var end = start;
        if (text[start] == '"')
            end += text[(start + 1)..].IndexOf((byte)'"') + 1;
        while (end < text.Length && (separator == Blanks ? text[end] > ' ' : text[end] != separator))
            end++;
        var field = separator == Blanks ? text[start..end] : text[start..end].Trimmed();
        Current = field is [(byte)'"', .., (byte)'"'] or [(byte)'\'', .., (byte)'\''] ? field[1..^1].Trimmed() : field;
        rest = text[Math.Min(end + 1, text.Length)..];
        return true;
    }

    private static bool IsSpreadsheetError(ReadOnlySpan<byte> mark) =>
        mark.StartsWith("#N/A"u8) || mark.StartsWith("#DIV/0!"u8) || mark.StartsWith("#VALUE!"u8)
        || mark.StartsWith("#NUM!"u8) || mark.StartsWith("#REF!"u8) || mark.StartsWith("#NAME?"u8);
}
