using System.Text;
using System.Text.Unicode;

namespace CemFunctional.Reading;

/// <summary>Brings text of any encoding to UTF-8 with plain blanks, quotes and minus signs.</summary>
internal static class PlainText
{
    public static ReadOnlyMemory<byte> Decode(string name, ReadOnlyMemory<byte> content)
    {
        if (WideEncoding(content.Span) is { } wide)
            content = Encoding.Convert(wide, Encoding.UTF8, content.ToArray());
        content = content.TrimEnd((byte)0x1A); // The end mark of DOS.
        if (content.Span.Contains((byte)0))
            throw Faults.At(name, $"this is binary data of no known format. Save it as .npy, a table, GRDECL, GSLIB or PNG.");
        if (Ascii.IsValid(content.Span))
            return content;
        // Numbers and keywords are ASCII in every legacy code page, so which one it is matters only to titles.
        return Simplified(Utf8.IsValid(content.Span) ? content.Span : Encoding.Convert(
            CodePagesEncodingProvider.Instance.GetEncoding(1252)!, Encoding.UTF8, content.ToArray()));
    }

    /// <summary>Whether the start of a file has control codes that text has not.</summary>
    public static bool IsBinary(ReadOnlySpan<byte> head)
    {
        if (WideEncoding(head) is { } wide)
            head = Encoding.Convert(wide, Encoding.UTF8, head.ToArray());
        return head.ContainsAnyInRange((byte)0, (byte)8);
    }

    public static string Text(this ReadOnlySpan<byte> utf8) => Encoding.UTF8.GetString(utf8);

    public static string Quoted(this ReadOnlySpan<byte> utf8) => Faults.Quote(utf8[..Math.Min(utf8.Length, 400)].Text());

    public static bool IsDigit(this byte letter) => char.IsAsciiDigit((char)letter);

    public static ReadOnlySpan<byte> Trimmed(this ReadOnlySpan<byte> text) => text[Ascii.Trim(text)];

    private static Encoding? WideEncoding(ReadOnlySpan<byte> content) => content switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [> 0, 0, > 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, > 0, 0, > 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };

    private static ReadOnlyMemory<byte> Simplified(ReadOnlySpan<byte> text)
    {
        var (plain, length) = (new byte[text.Length], 0);
        while (!text.IsEmpty)
        {
            Rune.DecodeFromUtf8(text, out var letter, out var size);
            text = text[size..];
            var simple = letter.Value switch
            {
                < 0x80 => letter,
                0x2212 or 0x2013 => new Rune('-'),
                0x2018 or 0x2019 => new Rune('\''),
                0x201C or 0x201D or 0x201E => new Rune('"'),
                0xA0 or 0x202F or 0x2009 when length > 0 && plain[length - 1].IsDigit() && StartsWithGroup(text) =>
                    new Rune(0xA0),
                _ => Rune.IsWhiteSpace(letter) ? new Rune(' ') : letter,
            };
            if (letter.Value is not (0xFEFF or 0x200B))
                length += simple.EncodeToUtf8(plain.AsSpan(length));
        }
        return plain.AsMemory(0, length);
    }

    /// <summary>Whether exactly three digits come next, as after a mark that groups thousands.</summary>
    public static bool StartsWithGroup(ReadOnlySpan<byte> text) =>
        text.IndexOfAnyExceptInRange((byte)'0', (byte)'9') is var digits && (digits < 0 ? text.Length : digits) == 3;
}
