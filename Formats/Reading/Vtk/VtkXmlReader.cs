using System.Buffers;
using System.Buffers.Text;
using System.IO.Compression;
using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace CemFunctional.Reading;

/// <summary>VTK's XML formats .vti and .vtr, with arrays in their elements or appended, and perhaps compressed.</summary>
internal sealed class VtkXmlReader
{
    private readonly Request request;
    private readonly XElement root;
    private readonly ReadOnlyMemory<byte> appended;

    // Raw bytes are no XML, so the document is cut off behind the tag that opens them.
    private VtkXmlReader(Request request, ReadOnlyMemory<byte> content)
    {
        this.request = request;
        var tag = content.Span.IndexOf("<AppendedData"u8);
        if (tag >= 0 && content.Span[tag..].IndexOf("_"u8) is >= 0 and var mark)
        {
            appended = content[(tag + mark + 1)..];
            content = (byte[])[.. content.Span[..(tag + mark)], .. "</AppendedData></VTKFile>"u8];
        }
        using var reader = XmlReader.Create(new StreamReader(content.TrimStart(VtkNumbers.Blanks).AsStream()));
        root = XElement.Load(reader);
    }

    private string ByteOrder => Attribute(root, "byte_order") == "BigEndian" ? ">" : "<";

    public static bool Recognises(ReadOnlySpan<byte> head) =>
        head.TrimStart(VtkNumbers.Blanks) is [(byte)'<', ..] && head.IndexOf("<VTKFile"u8) >= 0;

    public static FileArray Read(Request request, ReadOnlyMemory<byte> content) =>
        Faults.FromLibrary(request, "VTK file", () => new VtkXmlReader(request, content).Chosen());

    private static string Attribute(XElement element, string name) => element.Attribute(name)?.Value ?? "";

    private FileArray Chosen()
    {
        var kind = Attribute(root, "type");
        if (kind is not ("ImageData" or "RectilinearGrid"))
            throw VtkGrid.OtherKind(request, kind);
        var pieces = root.Elements(kind).Elements("Piece").ToArray();
        if (pieces is not [var piece])
            throw request.Fault($"it has {pieces.Length} pieces. Open it in ParaView, and save it as one.");

        var points = Listed(piece, "Extent").Chunk(2).Select(ends => (long)(ends[^1] - ends[0] + 1));
        var coordinates = piece.Elements("Coordinates").Elements("DataArray").Select(Values).Concat([[], [], []]);
        var arrays =
            from section in piece.Elements()
            where section.Name == "CellData" || section.Name == "PointData"
            from array in section.Elements("DataArray")
            where Attribute(array, "type") != "String"
            let components = (int?)array.Attribute("NumberOfComponents") ?? 1
            select new VtkData(Attribute(array, "Name"), section.Name == "PointData", components, () => Values(array));
        var spacing = Listed(piece.Parent!, "Spacing") is [_, ..] given ? given : [1, 1, 1];
        return new VtkGrid([.. points], spacing, kind == "ImageData" ? null : [.. coordinates], [.. arrays])
            .Chosen(request, Listed(piece.Parent!, "Direction"));
    }

    private double[] Listed(XElement element, string name) =>
        VtkNumbers.Parsed(request, name, Encoding.UTF8.GetBytes(Attribute(element, name)));

    private double[] Values(XElement array)
    {
        // Elements within it hold ranges and the like.
        var text = Encoding.UTF8.GetBytes(string.Concat(array.Nodes().OfType<XText>().Select(node => node.Value)));
        var (name, type, format) = (Attribute(array, "Name"), Attribute(array, "type"), Attribute(array, "format"));
        if (format == "ascii")
            return VtkNumbers.Parsed(request, name, text);
        var stored = ByteOrder + (VtkNumbers.TypeOf(type) ?? throw VtkNumbers.OtherType(request, name, type));
        return Elements.Widened(stored, Unpacked(format == "appended" ? Appended(array) : FromBase64(text)).Span);
    }

    private ReadOnlyMemory<byte> Appended(XElement array)
    {
        static int Offset(XElement array) => (int?)array.Attribute("offset") ?? 0;
        var rest = appended[Offset(array)..];
        if (root.Element("AppendedData")?.Attribute("encoding")?.Value == "raw")
            return rest;
        var others = root.Descendants().Select(other => Offset(other) - Offset(array)).Where(distance => distance > 0);
        return FromBase64(rest.Span[..others.Append(rest.Span.IndexOf((byte)'<')).Min()]);
    }

    // A header may be encoded apart from its data, which leaves padding in the middle.
    private static ReadOnlyMemory<byte> FromBase64(ReadOnlySpan<byte> text)
    {
        var bytes = new byte[Base64.GetMaxDecodedFromUtf8Length(text.Length)];
        var length = 0;
        while (!text.IsEmpty)
        {
            var rest = text.IndexOf((byte)'=') is >= 0 and var padding ? text[padding..].TrimStart("= \t\r\n"u8) : [];
            if (Base64.DecodeFromUtf8(text[..^rest.Length], bytes.AsSpan(length), out _, out var written) != OperationStatus.Done)
                throw new InvalidDataException("An array is no base64.");
            length += written;
            text = rest;
        }
        return bytes.AsMemory(0, length);
    }

    // The header is the length. With compression it is the count of blocks, the length of each and of a shorter last one, and
    // then each one's compressed length.
    private ReadOnlyMemory<byte> Unpacked(ReadOnlyMemory<byte> data)
    {
        var word = ByteOrder + (Attribute(root, "header_type") == "UInt64" ? "u8" : "u4");
        ReadOnlyMemory<byte> Take(double length)
        {
            var taken = length <= data.Length ? data[..(int)length] : throw new InvalidDataException("It ends within an array.");
            data = data[taken.Length..];
            return taken;
        }

        double[] Header(double count) => Elements.Widened(word, Take(count * Elements.SizeOf(word)).Span);
        var compressor = Attribute(root, "compressor");
        if (compressor == "")
            return Take(Header(1)[0]);
        if (compressor != "vtkZLibDataCompressor")
            throw request.Fault($"its compressor, {Faults.Quote(compressor)}, is not read. Save it with ZLib, or with none.");

        var header = Header(3);
        var (blocks, full, last) = (Header(header[0]), header[1], header[2]);
        var total = blocks.Length * full - (last > 0 ? full - last : 0);
        Gzip.RequireInflatable(request.Name, (long)total, data.Length);
        var bytes = new byte[(int)total];
        foreach (var (block, length) in blocks.Index())
        {
            using var stream = new ZLibStream(Take(length).AsStream(), CompressionMode.Decompress);
            stream.ReadExactly(bytes.AsSpan((int)(block * full), (int)Math.Min(full, total - block * full)));
            if (stream.ReadByte() >= 0)
                throw new InvalidDataException("A block is longer than its header says.");
        }
        return bytes;
    }
}
