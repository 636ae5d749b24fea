namespace CemFunctional.Reading;

/// <summary>Numbers as spreadsheets show them: a point or a comma for decimals, and perhaps thousands in groups.</summary>
internal static class DecimalMark
{
    /// <summary>The decimal mark of a table, from the first number that can be read in only one way.</summary>
    public static char Of(Request request, Lines lines, char separator)
    {
        if (separator != ';' && !lines.Rest.Contains(separator == ',' ? (byte)'"' : (byte)','))
            return '.';
        var evidence = new Evidence();
        while (lines.MoveNext())
        {
            foreach (var repeated in new Fields(lines.Current, separator))
            {
                if (evidence.Proves(repeated[(repeated.IndexOf((byte)'*') + 1)..], lines.Number) is { } mark)
                    return mark;
            }
        }
        return evidence.Unproven(request, separator);
    }

    /// <summary>The same for some fields, each with the number of its line.</summary>
    public static char Of(Request request, IEnumerable<(int Line, byte[] Text)> fields, char separator)
    {
        var evidence = new Evidence();
        return fields.Select(field => evidence.Proves(field.Text, field.Line)).FirstOrDefault(mark => mark is not null)
            ?? evidence.Unproven(request, separator);
    }

    public static bool TryParse(ReadOnlySpan<byte> field, char mark, out double value) =>
        (mark == '.' && Numbers.TryParse(field, out value)) || TryLocal(field, mark, out value);

    private static bool TryLocal(ReadOnlySpan<byte> field, char mark, out double value)
    {
        value = 0;
        if (field.Length > Numbers.MaxLength)
            return false;
        Span<byte> plain = stackalloc byte[field.Length];
        var (length, digits, whole) = (0, 0, true);
        for (var at = 0; at < field.Length; at++)
        {
            var letter = field[at];
            var gap = field[at..].StartsWith("\u00A0"u8) ? 2 : letter != mark && ".,' "u8.Contains(letter) ? 1 : 0;
            if (gap == 0)
            {
                plain[length++] = letter == mark ? (byte)'.' : letter;
                whole &= letter.IsDigit() || at == 0 && letter is (byte)'+' or (byte)'-';
                digits = letter.IsDigit() ? digits + 1 : 0;
                continue;
            }
            if (!whole || digits is 0 or > 3 || plain[..length].TrimStart("+-"u8)[0] == '0'
                || !PlainText.StartsWithGroup(field[(at + gap)..]))
                return false;
            (at, digits) = (at + gap - 1, 0);
        }
        return Numbers.TryParse(plain[..length], out value);
    }

    // Keeps the first number that could be read in both ways, or the first with a comma.
    private sealed class Evidence
    {
        private (int Line, string Text)? doubt;

        public char? Proves(ReadOnlySpan<byte> field, int line)
        {
            if (!field.ContainsAny((byte)'.', (byte)','))
                return null;
            var (point, comma) = (TryParse(field, '.', out _), TryParse(field, ',', out _));
            if (point != comma)
                return point ? '.' : ',';
            if (point && (doubt is null || (field.Contains((byte)',') && !doubt.Value.Text.Contains(','))))
                doubt = (line, field.Text());
            return null;
        }

        public char Unproven(Request request, char separator)
        {
            if (doubt is not var (line, text))
                return '.';
            var mark = text.Contains(',') ? ',' : '.';
            if (mark == ',' && separator != ';')
            {
                throw request.Fault(line,
                    $"the comma in '{text}' may mark decimals or thousands. Save with decimal points only.");
            }
            if (mark == '.' && separator == ';')
                request.Warn($"'{text}' on line {line} is read with a decimal point. If it marks thousands, save without them.");
            return mark;
        }
    }
}
