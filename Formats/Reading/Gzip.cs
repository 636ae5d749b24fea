using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace CemFunctional.Reading;

/// <summary>Unzips what is gzipped, and leaves the rest alone.</summary>
internal static class Gzip
{
    public static bool Recognises(ReadOnlySpan<byte> content) => content is [0x1F, 0x8B] or [0x1F, 0x8B, 8, ..];

    public static ReadOnlyMemory<byte> Opened(string name, ReadOnlyMemory<byte> content) =>
        Recognises(content.Span) ? Unzip(name, content.ToArray(), Limits.FileBytes) : content;

    public static CemException TooLarge(string name) =>
        Faults.At(name, $"it is over the limit of {Limits.FileBytes:N0} bytes, unzipped. Use a part of it, or save it as .npy.");

    /// <summary>
    /// Checks a length that compressed data claims, before room is made for it. Deflate gains at most 1032 to 1.
    /// </summary>
    public static void RequireInflatable(string name, long length, long compressedLength)
    {
        if (length > Limits.FileBytes)
            throw TooLarge(name);
        if (length < 0 || length > 1032 * compressedLength)
            throw new InvalidDataException("It claims more data than it can hold.");
    }

    public static ArraySegment<byte> AsSegment(this ReadOnlyMemory<byte> content) =>
        MemoryMarshal.TryGetArray(content, out var segment) ? segment : content.ToArray();

    public static MemoryStream AsStream(this ReadOnlyMemory<byte> content)
    {
        var bytes = content.AsSegment();
        return new(bytes.Array!, bytes.Offset, bytes.Count, writable: false);
    }

    public static byte[] Unzip(string name, byte[] zipped, int limit)
    {
        try
        {
            // Measuring first means that a file past the limit costs no memory.
            var content = new byte[Measure(name, zipped, limit)];
            using var stream = Open(zipped);
            stream.ReadExactly(content);
            return EndsWhole(zipped, content) ? content : throw new InvalidDataException();
        }
        catch (Exception fault) when (fault is InvalidDataException or IOException)
        {
            throw Faults.At(name, $"this gzip file is cut off or damaged. Copy or download it again.");
        }
    }

    private static GZipStream Open(byte[] zipped) => new(new MemoryStream(zipped), CompressionMode.Decompress);

    private static long Measure(string name, byte[] zipped, int limit)
    {
        using var stream = Open(zipped);
        var (scratch, length) = (new byte[1 << 16], 0L);
        while (stream.Read(scratch) is > 0 and var read)
        {
            if ((length += read) > limit)
                throw TooLarge(name);
        }
        return length;
    }

    // GZipStream ends quietly where a file is cut off, so the last member's checksum and length are checked here.
    private static bool EndsWhole(ReadOnlySpan<byte> zipped, ReadOnlySpan<byte> content)
    {
        if (zipped.Length < 20)
            return false;
        var length = BinaryPrimitives.ReadUInt32LittleEndian(zipped[^4..]);
        return length <= content.Length && (length > 0 || zipped[^10..^8] is [3, 0] or [0xFF, 0xFF])
            && Crc32.HashToUInt32(content[^(int)length..]) == BinaryPrimitives.ReadUInt32LittleEndian(zipped[^8..]);
    }
}
