using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace CemFunctional.Reading;

/// <summary>MATLAB's format 5, which its -v6 and -v7 write: tagged elements, perhaps compressed. The first index is x.</summary>
internal sealed class MatReader(Request request, bool isBigEndian)
{
    private const int HeaderLength = 128, TagLength = 8;
    private const int Matrix = 14, Compressed = 15;
    private const int Structure = 2, FirstNumericClass = 6, LastNumericClass = 15, ComplexFlag = 0x800;

    private readonly List<NamedArray> arrays = [];
    private long inflated;

    public static bool Recognises(ReadOnlySpan<byte> content) => content.Length >= HeaderLength
        && content[124..HeaderLength] is [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I'];

    public static FileArray Read(Request request, ReadOnlyMemory<byte> content) =>
        Faults.FromLibrary(request, "MATLAB file", () => Chosen(request, content));

    private static FileArray Chosen(Request request, ReadOnlyMemory<byte> content)
    {
        var reader = new MatReader(request, isBigEndian: content.Span[126] == 'M');
        foreach (var element in reader.ElementsOf(content[HeaderLength..]))
            reader.Add(element.Type == Compressed ? reader.Inflated(element.Data) : element, name: null, depth: 0);
        return NamedArray.Chosen(request, "matlab", reader.arrays);
    }

    private int Integer(ReadOnlySpan<byte> bytes) =>
        isBigEndian ? BinaryPrimitives.ReadInt32BigEndian(bytes) : BinaryPrimitives.ReadInt32LittleEndian(bytes);

    private IEnumerable<Element> ElementsOf(ReadOnlyMemory<byte> rest)
    {
        while (!rest.IsEmpty)
        {
            // Up to four bytes of data can share the tag, whose upper half is then their count.
            var tag = Integer(rest.Span);
            var isSmall = tag >>> 16 != 0;
            var data = isSmall ? rest[4..TagLength][..(tag >>> 16)] : rest.Slice(TagLength, Integer(rest.Span[4..]));
            yield return new(tag & 0xFFFF, data);
            var padding = tag == Compressed ? 0 : -data.Length & 7;
            rest = rest[Math.Min(rest.Length, isSmall ? TagLength : TagLength + data.Length + padding)..];
        }
    }

    private Element Inflated(ReadOnlyMemory<byte> compressed)
    {
        using var stream = new ZLibStream(compressed.AsStream(), CompressionMode.Decompress);
        var tag = new byte[TagLength];
        stream.ReadExactly(tag);
        var length = Integer(tag.AsSpan(4));
        Gzip.RequireInflatable(request.Name, length, compressed.Length);
        if ((inflated += length) > Limits.FileBytes)
            throw Gzip.TooLarge(request.Name);
        var data = new byte[length];
        stream.ReadExactly(data);

        // The checksum is met only by reading on.
        stream.ReadByte();
        return new(Integer(tag), data);
    }

    // A matrix holds its flags, its counts, its name, and then its values or its fields.
    private void Add(Element element, string? name, int depth)
    {
        if (element.Type != Matrix || depth > Limits.GroupDepth || arrays.Count >= Limits.Arrays)
            return;
        var parts = ElementsOf(element.Data).Take(Limits.Arrays).ToList();
        if (parts is not [var flags, var counts, var own, var first, .. var others])
            return;
        var kind = Integer(flags.Data.Span);
        name ??= Encoding.UTF8.GetString(own.Data.Span);
        if ((kind & 0xFF) is >= FirstNumericClass and <= LastNumericClass && (kind & ComplexFlag) == 0 && name != "")
            arrays.Add(new(name, Array.ConvertAll(Numbers(counts), count => (long)count), () => Numbers(first)));
        if ((kind & 0xFF) != Structure || Numbers(counts) is not [1, 1] || others is not [var names, .. var fields])
            return;
        var width = Integer(first.Data.Span);
        foreach (var (n, field) in fields.Index())
            Add(field, $"{name}.{Encoding.UTF8.GetString(names.Data.Span.Slice(n * width, width)).TrimEnd('\0')}", depth + 1);
    }

    // Values are stored in the smallest type that holds them, whatever their class.
    private double[] Numbers(Element element)
    {
        string[] types = ["", "i1", "u1", "i2", "u2", "i4", "u4", "f4", "", "f8", "", "", "i8", "u8"];
        return types.ElementAtOrDefault(element.Type) is { Length: 2 } type
            ? Elements.Widened((isBigEndian ? ">" : "<") + type, element.Data.Span)
            : throw new InvalidDataException("An array's values have no numeric type.");
    }

    private sealed record Element(int Type, ReadOnlyMemory<byte> Data);
}
