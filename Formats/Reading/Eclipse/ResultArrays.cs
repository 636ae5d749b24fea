using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace CemFunctional.Reading;

/// <summary>A named array in a simulator's binary or formatted file. Only numeric and logical ones have values.</summary>
internal sealed record ResultArray(string Name, string Type, Lazy<double[]> Values)
{
    /// <summary>The text of an array of characters.</summary>
    public string Text { get; init; } = "";
}

/// <summary>The files that IMPORT takes, and that simulators write: a header for each array, and then its values.</summary>
internal static class ResultArrays
{
    private const int HeaderLength = 16;

    public static bool IsBinary(ReadOnlySpan<byte> content) => content is [0, 0, 0, HeaderLength, ..];

    /// <summary>A formatted file starts like <c>'INTEHEAD' 411 'INTE'</c>.</summary>
    public static bool IsFormatted(ReadOnlySpan<byte> content) =>
        content[..Math.Min(content.Length, 60)].Text().Split('\'') is [var before, { Length: 8 }, var count, { Length: 4 }, ..]
        && string.IsNullOrWhiteSpace(before) && int.TryParse(count, CultureInfo.InvariantCulture, out _);

    /// <summary>Every array in order. A file that ends within one is refused.</summary>
    public static List<ResultArray> Of(string name, ReadOnlyMemory<byte> content) =>
        IsBinary(content.Span) ? Binary(name, content)
        : IsFormatted(content.Span) ? Formatted(name, content)
        : throw Faults.At(name, $"it is not a simulator's binary or formatted file. Write it again.");

    private static CemException Damaged(string name, string? array) => Faults.At(name,
        $"it is cut off or damaged{(array is null ? "" : $" at {Faults.Quote(array)}")}. Copy or write it again.");

    // The bytes of one item, or 0 for a type that has none.
    private static int? SizeOf(string type) => type switch
    {
        "INTE" or "REAL" or "LOGI" => 4,
        "DOUB" or "CHAR" => 8,
        "MESS" => 0,
        ['C', .. var digits] when int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var length) => length,
        _ => null,
    };

    // Fortran's records: big-endian, each between two copies of its length. An array's values may fill many.
    private static List<ResultArray> Binary(string name, ReadOnlyMemory<byte> rest)
    {
        var arrays = new List<ResultArray>();
        string? array = null;
        ReadOnlyMemory<byte> Record()
        {
            var length = rest.Length < 8 ? -1 : BinaryPrimitives.ReadInt32BigEndian(rest.Span);
            var isWhole = length >= 0 && length <= rest.Length - 8;
            if (!isWhole || BinaryPrimitives.ReadInt32BigEndian(rest.Span[(4 + length)..]) != length)
                throw Damaged(name, array);
            var record = rest.Slice(4, length);
            rest = rest[(8 + length)..];
            return record;
        }

        while (!rest.IsEmpty)
        {
            if (Record() is not { Length: HeaderLength } header)
                throw Damaged(name, array);
            array = header.Span[..8].Text().Trim();
            var type = header.Span[12..].Text();
            var bytes = (long)BinaryPrimitives.ReadInt32BigEndian(header.Span[8..]) * SizeOf(type);
            if (!(bytes >= 0 && bytes <= rest.Length))
                throw Damaged(name, array);
            var data = GC.AllocateUninitializedArray<byte>((int)bytes);
            for (var filled = 0; filled < data.Length;)
            {
                var record = Record();
                filled += record.TryCopyTo(data.AsMemory(filled)) ? record.Length : throw Damaged(name, array);
            }
            var element = type switch { "INTE" or "LOGI" => ">i4", "REAL" => ">f4", "DOUB" => ">f8", _ => null };
            arrays.Add(new(array, type, new(() => element is null ? [] : Elements.Widened(element, data)))
            {
                Text = element is null ? Encoding.ASCII.GetString(data) : "",
            });
        }
        return arrays;
    }

    private static List<ResultArray> Formatted(string name, ReadOnlyMemory<byte> content)
    {
        // Such a file ends with a line end, and without one its last number may have lost digits.
        if (content.Span[^1] > ' ' && content.Span[^1] != '\'')
            throw Damaged(name, null);
        var arrays = new List<ResultArray>();
        var rest = content.Span;
        while (!rest.Trimmed().IsEmpty)
        {
            var array = Item(ref rest).Text().Trim();
            var isCounted = int.TryParse(Item(ref rest), CultureInfo.InvariantCulture, out var count);
            var type = Item(ref rest).Text();
            if (!isCounted || count < 0 || count > rest.Length || SizeOf(type) is null)
                throw Damaged(name, array);
            var values = new double[type is "INTE" or "REAL" or "DOUB" or "LOGI" ? count : 0];
            var text = new StringBuilder();
            for (var n = 0; n < count && type != "MESS"; n++)
            {
                var item = Item(ref rest);
                if (item.IsEmpty || (values is not [] && type != "LOGI" && !Numbers.TryParse(item, out values[n])))
                    throw Damaged(name, array);
                if (type == "LOGI")
                    values[n] = item[0] == 'T' ? 1 : 0;
                if (values is [])
                    text.Append(item.Text());
            }
            arrays.Add(new(array, type, new(values)) { Text = text.ToString() });
        }
        return arrays;
    }

    // The next word, or what stands in quotes.
    private static ReadOnlySpan<byte> Item(scoped ref ReadOnlySpan<byte> rest)
    {
        var text = rest.TrimStart(" \t\r\n"u8);
        var isQuoted = text is [(byte)'\'', ..];
        text = isQuoted ? text[1..] : text;
        var end = isQuoted ? text.IndexOf((byte)'\'') : text.IndexOfAny(" \t\r\n"u8);
        rest = end < 0 ? default : text[(end + 1)..];
        return end < 0 ? default : text[..end];
    }
}
