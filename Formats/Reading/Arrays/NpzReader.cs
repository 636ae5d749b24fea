using System.IO.Compression;
using System.IO.Hashing;

namespace CemFunctional.Reading;

/// <summary>NumPy's .npz: a zip archive of .npy files.</summary>
internal static class NpzReader
{
    private const int LongestHeader = 1 << 17;

    public static bool Recognises(ReadOnlySpan<byte> content) => content.StartsWith("PK\x03\x04"u8);

    public static FileArray Read(Request request, ReadOnlyMemory<byte> content) =>
        Faults.FromLibrary(request, "zip archive", () => Chosen(request, content));

    private static FileArray Chosen(Request request, ReadOnlyMemory<byte> content)
    {
        using var archive = new ZipArchive(content.AsStream());
        var entries = archive.Entries.Where(entry => entry.FullName.EndsWith(".npy", StringComparison.Ordinal)).ToList();
        if (entries is [])
            throw request.Fault($"this zip archive, perhaps .xlsx, holds no .npy array. Unpack it, or save the field as CSV.");
        var arrays = new List<NamedArray>();
        foreach (var entry in entries.Take(Limits.Arrays))
        {
            double[] Values() => NpyReader.Values(request, Whole(request, entry, content)).Values;
            if (NpyReader.Shape(request, Start(entry, Math.Min(entry.Length, LongestHeader))) is { } axes)
                arrays.Add(new(entry.FullName[..^4], axes, Values));
        }
        return NamedArray.Chosen(request, "npz", arrays);
    }

    private static byte[] Whole(Request request, ZipArchiveEntry entry, ReadOnlyMemory<byte> zipped)
    {
        Gzip.RequireInflatable(request.Name, entry.Length, zipped.Length);
        var bytes = Start(entry, entry.Length);
        return Crc32.HashToUInt32(bytes) == entry.Crc32 ? bytes : throw new InvalidDataException("A checksum is wrong.");
    }

    private static byte[] Start(ZipArchiveEntry entry, long length)
    {
        var bytes = new byte[length];
        using var stream = entry.Open();
        stream.ReadExactly(bytes);
        return bytes;
    }
}
