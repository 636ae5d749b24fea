using System.IO.Compression;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using CemFunctional.Reading;
using LanguageExt;

namespace CemFunctional;

public sealed partial record SavedSpace
{
    /// <summary>Reads what <see cref="ToFile"/> wrote, in this version or an earlier one.</summary>
    public static Fin<SavedSpace> Load(string path)
    {
        ThrowIfNull(path);
        return Faults.Caught(path, () =>
        {
            using var stream = Disk.OpenStream(path);
            try
            {
                using var archive = new ZipArchive(stream);
                return Read(new(archive, path, stream.Length), path);
            }
            catch (Exception fault) when (fault is InvalidDataException or EndOfStreamException)
            {
                throw Faults.At(path, $"it is cut off, damaged, or no saved space. Copy it again, or save the space anew.");
            }
        });
    }

    private static SavedSpace Read(Archive archive, string path)
    {
        if (archive.List<long>("version").FirstOrDefault() is > Version and var later)
            throw Faults.At(path, $"it is a saved space of version {later}, which is too new. Use a later release.");
        var (fingerprint, penalty) = (archive.List<ulong>("fingerprint"), archive.List<double>("penalty"));
        var (blocks, traits) = (archive.List<long>("blocks"), archive.List<byte>("traits"));
        var (eigenvalues, groups) = (archive.List<double>("eigenvalues"), Array.ConvertAll(GroupNames, archive.Fields));
        var isSound = archive.Checksum is var found && archive.List<ulong>("checksum") is [var saved] && saved == found
            && (fingerprint.Length, penalty.Length, traits.Length) is (Fingerprint.Count, 1, 4)
            && eigenvalues.Length == groups[0].Length + blocks.Aggregate(1L, (product, count) => product * count);
        if (!isSound)
            throw new InvalidDataException();
        var scheme = penalty[0] == 0 ? Scheme.TwoPoint : Scheme.Dg(penalty[0]);
        return new(scheme, [.. blocks.Select(count => (int)count)], fingerprint)
        {
            Eigenvalues = eigenvalues,
            Modes = groups[0],
            Offline = groups[1],
            Online = groups[2],
            UnitLifts = groups[3],
            OtherLift = groups[4],
            HasOfflineSpace = traits[0] != 0,
            IsHarmonic = traits[1] != 0,
            KeepsConstants = traits[2] != 0,
            SpansLongRange = traits[3] != 0,
        };
    }

    // The checksum vouches for the type of each array, so only the length of its header is read.
    private sealed class Archive(ZipArchive zip, string path, long fileBytes)
    {
        private readonly XxHash64 hash = new();

        public ulong Checksum => hash.GetCurrentHashAsUInt64();

        public T[] List<T>(string name)
            where T : unmanaged
        {
            using var stream = Open(name, out var bytes);
            return Next<T>(stream, bytes / Marshal.SizeOf<T>());
        }

        public SavedField[] Fields(string name)
        {
            var rows = List<long>($"{name}_supports").Chunk(7).ToArray();
            using var stream = Open($"{name}_values", out var bytes);
            var fits = Array.TrueForAll(rows, row => row is [_, _, _, _, _, _, >= 0 and <= int.MaxValue])
                && sizeof(double) * rows.Sum(row => row[6]) == bytes;
            static GridIndex Corner(long[] row, int first) => new((int)row[first], (int)row[first + 1], (int)row[first + 2]);
            return fits
                ? Array.ConvertAll(rows, row => new SavedField(new(Corner(row, 0), Corner(row, 3)), Next<double>(stream, row[6])))
                : throw new InvalidDataException();
        }

        private T[] Next<T>(Stream stream, long count)
            where T : unmanaged
        {
            var values = Vectors.Unset<T>((int)Math.Min(count, Array.MaxLength));
            stream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            hash.Append(MemoryMarshal.AsBytes(values.AsSpan()));
            return values;
        }

        private Stream Open(string name, out long bytes)
        {
            var entry = zip.GetEntry($"{name}.npy") ?? throw new InvalidDataException();
            Gzip.RequireInflatable(path, entry.Length, fileBytes);
            var (stream, preamble) = (entry.Open(), new byte[10]);
            stream.ReadExactly(preamble);
            var header = new byte[preamble[8] + 256 * preamble[9]];
            stream.ReadExactly(header);
            bytes = Math.Max(0, entry.Length - preamble.Length - header.Length);
            return stream;
        }
    }
}
