using System.Buffers.Text;

namespace CemFunctional.Reading;

/// <summary>A cursor over one file of a deck: keywords that begin lines, then items up to a slash.</summary>
internal sealed class DeckText(string name, ReadOnlyMemory<byte> content)
{
    private int position;

    public string Name => name;

    public int Position => position;

    /// <summary>The keyword being read, in upper case.</summary>
    public string Keyword { get; private set; } = "";

    /// <summary>Where the keyword stands, in bytes.</summary>
    private int KeywordStart { get; set; }

    /// <summary>A fault in the keyword as a whole, placed at its name.</summary>
    public CemException KeywordFault(FormattableString text) => Faults.At(Place(KeywordStart), text);

    /// <summary>A fault in the item or record just read.</summary>
    public CemException Fault(FormattableString text) => Faults.At(Place(position), text);

    /// <summary>A fault at an earlier <see cref="Position"/>.</summary>
    public CemException FaultAt(int earlier, FormattableString text) => Faults.At(Place(earlier), text);

    /// <summary>Moves to the next line that begins with a word. Lines of data on the way are allowed only if skipping.</summary>
    public bool NextKeyword(bool skipping)
    {
        var text = content.Span;
        for (; SkipBlanks(text); SkipLine())
        {
            if (char.IsAsciiLetter((char)text[position]))
            {
                KeywordStart = position;
                var word = Word(text, slashEnds: true);
                Keyword = word[..Math.Min(word.Length, 80)].Text().ToUpperInvariant();
                SkipRemark(text);
                return true;
            }
            if (!skipping && (text[position].IsDigit() || text[position] == '.'))
                throw Stray(Word(text, slashEnds: true).Quoted());
        }
        return false;
    }

    public void SkipLine()
    {
        var end = content.Span[position..].IndexOfAny((byte)'\n', (byte)'\r');
        position = end < 0 ? content.Length : position + end;
    }

    /// <summary>Passes everything up to a keyword. The end of the file will do for ENDSKIP.</summary>
    public void SkipTo(string end)
    {
        do
            SkipLine();
        while (NextKeyword(skipping: true) && Keyword != end);
        if (Keyword != end && end != "ENDSKIP")
            throw Fault($"the file ends before {end}. Add it where it belongs.");
    }

    /// <summary>Passes the text of a title, which may be anything, or nothing before a keyword on a line of its own.</summary>
    public void SkipTitle(Func<string, bool> isKeyword)
    {
        if (!SkipBlanks(content.Span))
            return;
        var start = position;
        SkipLine();
        if (isKeyword(content.Span[start..Math.Min(position, start + 200)].Text().Split("--")[0].Trim()))
            position = start;
    }

    /// <summary>The next item and its repeat count, or false at the slash. A defaulted item, <c>3*</c>, is empty.</summary>
    public bool NextItem(out ReadOnlySpan<byte> item, out long repeats, bool isPath = false)
    {
        var text = content.Span;
        if (!SkipBlanks(text))
            throw KeywordFault($"the file ends inside {Keyword}. Close it with /, and check that the file is whole.");
        repeats = 1;
        if (text[position] == '/' && !(isPath && text[(position + 1)..] is [> (byte)' ', ..]))
        {
            SkipLine(); // Whatever follows a slash is a comment.
            item = default;
            return false;
        }
        var isQuoted = text[position] is (byte)'\'' or (byte)'"';
        item = isQuoted ? InQuotes(text) : Word(text, slashEnds: !isPath);
        if (isPath && item is [.., (byte)'/'])
        {
            position--;
            item = item[..^1];
        }

        // In quotes, a leading star is a wildcard.
        var star = item.IndexOf((byte)'*');
        if (star >= (isQuoted ? 1 : 0) && item[..star].IndexOfAnyExceptInRange((byte)'0', (byte)'9') < 0)
        {
            if (star > 0 && !(Utf8Parser.TryParse(item[..star], out repeats, out _) && repeats is > 0 and < 1L << 50))
                throw Fault($"{item.Quoted()} in {Keyword} has an impossible repeat count. Correct it.");
            item = item[(star + 1)..];
        }
        return true;
    }

    /// <summary>The items up to the next slash, with null for each defaulted one.</summary>
    public List<string?> Record(bool isPath = false)
    {
        List<string?> items = [];
        while (NextItem(out var item, out var repeats, isPath && items.Count == 0))
        {
            // No record that is used has more items, so the rest need not be kept.
            for (; repeats > 0 && items.Count < 16; repeats--)
                items.Add(item.IsEmpty ? null : item[..Math.Min(item.Length, 4096)].Text());
        }
        return items;
    }

    /// <summary>Records up to the empty one that ends the keyword.</summary>
    public IEnumerable<List<string?>> Records()
    {
        while (Record() is { Count: > 0 } record)
            yield return record;
    }

    private CemException Stray(string value) => Keyword.Length == 0
        ? Fault($"{value} belongs to no keyword. Start an included file with one, such as PERMX.")
        : Fault($"{value} follows the end of {Keyword}. Remove it or the / before it.");

    private string Place(int at)
    {
        var lines = new Lines(content.Span);
        while (lines.MoveNext() && content.Length - lines.Rest.Length <= at)
            continue;
        return Faults.Line(name, lines.Number);
    }

    // Eclipse ignores the rest of a keyword's line, where people write units and banners; other programs put data there.
    private void SkipRemark(ReadOnlySpan<byte> text)
    {
        var line = new Lines(text[position..]);
        if (!line.MoveNext() || Keyword is "TITLE" or "INCLUDE")
            return;
        var rest = (line.Current.IndexOf("--"u8) is >= 0 and var comment ? line.Current[..comment] : line.Current).Trimmed();
        if (!(rest is [>= (byte)'0' and <= (byte)'9' or (byte)'.' or (byte)'\'', ..] or [(byte)'-' or (byte)'+', >= (byte)'.', ..]
            || rest.Contains((byte)'/') && !rest.StartsWith("("u8)))
            SkipLine();
    }

    private bool SkipBlanks(ReadOnlySpan<byte> text)
    {
        while (position < text.Length)
        {
            if (text[position] is <= (byte)' ' or (byte)',')
                position++;
            else if (StartsComment(text, position))
                SkipLine();
            else
                return true;
        }
        return false;
    }

    private ReadOnlySpan<byte> Word(ReadOnlySpan<byte> text, bool slashEnds)
    {
        var (start, end) = (position, position + 1);
        while (end < text.Length && text[end] is > (byte)' ' and not (byte)',' && !(slashEnds && text[end] == '/')
            && !StartsComment(text, end))
            end++;
        position = end;
        return text[start..end];
    }

    private ReadOnlySpan<byte> InQuotes(ReadOnlySpan<byte> text)
    {
        var inside = text[(position + 1)..];
        var length = inside.IndexOfAny(text[position], (byte)'\n', (byte)'\r');
        if (length < 0 || inside[length] != text[position])
            throw Fault($"a quote in {Keyword} is not closed. Close it on the same line.");
        position += length + 2;
        return inside[..length].Trimmed();
    }

    private static bool StartsComment(ReadOnlySpan<byte> text, int at) =>
        text[at] == '-' && at + 1 < text.Length && text[at + 1] == '-';
}
