using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;

namespace CemFunctional.Reading;

/// <summary>Unzips what is gzipped, and leaves the rest alone.</summary>
internal static class Gzip
{
    public static ReadOnlyMemory<byte> Opened(string name, ReadOnlyMemory<byte> content) =>
        content.Span is [0x1F, 0x8B, ..] ? Unzip(name, content.ToArray(), Limits.FileBytes) : content;

    public static CemException TooLarge(string name) =>
        Faults.At(name, $"it is over the limit of {Limits.FileBytes:N0} bytes, unzipped. Use a part of it, or save it as .npy.");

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
