using System.IO.Hashing;
using System.Runtime.InteropServices;
using CemFunctional.Formats;

namespace CemFunctional;

// The file is NumPy's archive of arrays. docs/spaces.md lists them, in the order in which they are written and read.
public sealed partial record SavedSpace
{
    private const long Version = 1;

    private static readonly string[] GroupNames = ["mode", "offline", "online", "unit_lift", "other_lift"];

    /// <summary>The file that <see cref="Load"/> reads. <see cref="OutputFolder.Save"/> writes it whole or not at all.</summary>
    public OutputFile ToFile(string name = "space.npz")
    {
        ThrowIfNull(name);
        return new(name, NpzWriter.Encode(Arrays()));
    }

    // The checksum is made as the arrays before it are read.
    private IEnumerable<OutputFile> Arrays()
    {
        var checksum = new XxHash64();
        OutputFile Named<T>(string name, string type, long[] fastestFirst, params IEnumerable<ArraySegment<T>> pieces)
            where T : unmanaged
        {
            ReadOnlyMemory<byte> Counted(ArraySegment<T> piece)
            {
                checksum.Append(MemoryMarshal.AsBytes(piece.AsSpan()));
                return MemoryMarshal.AsBytes(piece.AsSpan()).ToArray();
            }

            return new($"{name}.npy", pieces.Select(Counted).Prepend(NpyWriter.Header(fastestFirst, type)));
        }

        OutputFile List<T>(string name, string type, params T[] values)
            where T : unmanaged => Named(name, type, [values.Length], new ArraySegment<T>(values));
        yield return List("version", "i8", Version);
        yield return List("fingerprint", "u8", Fingerprints);
        yield return List("penalty", "f8", Scheme.Penalty);
        yield return List<long>("blocks", "i8", [.. Blocks]);
        yield return List("traits", "b1", HasOfflineSpace, IsHarmonic, KeepsConstants, SpansLongRange);
        yield return List("eigenvalues", "f8", Eigenvalues);
        foreach (var (name, fields) in GroupNames.Zip(Groups))
        {
            static ArraySegment<long> Row(SavedField field) => new([field.Support.Low.X, field.Support.Low.Y, field.Support.Low.Z,
                field.Support.High.X, field.Support.High.Y, field.Support.High.Z, field.Values.Count]);
            yield return Named($"{name}_supports", "i8", [7, fields.Length], fields.Select(Row));
            yield return Named($"{name}_values", "f8", [fields.Sum(field => (long)field.Values.Count)],
                fields.Select(field => field.Values));
        }

        yield return List("checksum", "u8", checksum.GetCurrentHashAsUInt64());
    }
}
