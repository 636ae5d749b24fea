using System.Buffers.Binary;
using System.IO.Hashing;

namespace CemFunctional.Reading;

/// <summary>The parts of a PNG file that give its pixels, each checked against its checksum.</summary>
/// <remarks>
/// Pixels here are data. An image library's 8-bit colours would lose half of a 16-bit sample, and its forgiveness of damage
/// would be a silent misreading.
/// </remarks>
internal sealed record PngChunks(byte[] Header, byte[] Palette, byte[] Transparency, byte[] Compressed)
{
    public uint Width => BinaryPrimitives.ReadUInt32BigEndian(Header);

    public uint Height => BinaryPrimitives.ReadUInt32BigEndian(Header.AsSpan(4));

    /// <summary>Bits a sample.</summary>
    public int Depth => Header[8];

    public bool Indexed => Header[9] == 3;

    public bool Interlaced => Header[12] == 1;

    /// <summary>Samples a pixel, or 0 for a colour type and depth that PNG does not have.</summary>
    public int Channels => (Header[9], Depth) switch
    {
        (0, 1 or 2 or 4 or 8 or 16) or (3, 1 or 2 or 4 or 8) => 1,
        (4, 8 or 16) => 2,
        (2, 8 or 16) => 3,
        (6, 8 or 16) => 4,
        _ => 0,
    };

    public static bool Recognises(ReadOnlySpan<byte> content) => content is [0x89, ..] && content[1..].StartsWith("PNG"u8);

    public static CemException Damaged(Request request) =>
        request.Fault($"this PNG image is cut off or damaged. Save or copy it again.");

    public static PngChunks Read(Request request, ReadOnlySpan<byte> content)
    {
        var (chunks, compressed) = (new PngChunks([], [], [], []), new List<byte>());
        for (var rest = content[Math.Min(8, content.Length)..]; rest.Length >= 12;)
        {
            var length = BinaryPrimitives.ReadInt32BigEndian(rest);
            if ((uint)length > rest.Length - 12
                || Crc32.HashToUInt32(rest.Slice(4, 4 + length)) != BinaryPrimitives.ReadUInt32BigEndian(rest[(8 + length)..]))
                break;
            var data = rest.Slice(8, length);
            switch (rest[4..8].Text())
            {
                case "IHDR":
                    chunks = chunks with { Header = data.ToArray() };
                    break;
                case "PLTE":
                    chunks = chunks with { Palette = data.ToArray() };
                    break;
                case "tRNS":
                    chunks = chunks with { Transparency = data.ToArray() };
                    break;
                case "IDAT":
                    compressed.AddRange(data);
                    break;
                case "IEND" when chunks is { Header: [_, _, _, _, _, _, _, _, _, _, 0, 0, 0 or 1], Channels: > 0 }:
                    return chunks with { Compressed = [.. compressed] };
            }
            rest = rest[(12 + length)..];
        }
        throw Damaged(request);
    }
}
