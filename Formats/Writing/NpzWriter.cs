using System.IO.Compression;

namespace CemFunctional.Formats;

/// <summary>NumPy's archive of named arrays, without compression.</summary>
internal static class NpzWriter
{
    /// <summary>An array of face fluxes for each axis, with a leading axis if they are given by case.</summary>
    internal static IEnumerable<ReadOnlyMemory<byte>> EncodeFluxes(
        Grid grid, IReadOnlyList<ImmutableArray<ImmutableArray<double>>> cases, bool byCase)
    {
        IEnumerable<ReadOnlyMemory<byte>> Across(int axis)
        {
            var faces = grid.Cells.SetItem(axis, grid.Cells[axis] + 1);
            return cases.SelectMany(fluxes => RawBytes.Of(fluxes[axis].Length, face => fluxes[axis][face]))
                .Prepend(NpyWriter.Header(byCase ? faces.Add(cases.Count) : faces));
        }

        return Encode(Enumerable.Range(0, grid.Dimension).Select(axis => new OutputFile($"{"xyz"[axis]}.npy", Across(axis))));
    }

    private static IEnumerable<ReadOnlyMemory<byte>> Encode(IEnumerable<OutputFile> arrays)
    {
        using var pipe = new Pipe();
        using (var archive = new ZipArchive(pipe, ZipArchiveMode.Create, leaveOpen: true))
        {
            foreach (var array in arrays)
            {
                var entry = archive.CreateEntry(array.Name, CompressionLevel.NoCompression);
                // The earliest that the format allows. A fixed time makes equal results equal files.
                entry.LastWriteTime = new(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);
                using var content = entry.Open();
                foreach (var piece in array.Content)
                {
                    content.Write(piece.Span);
                    yield return pipe.Drain();
                }
            }
        }
        yield return pipe.Drain();
    }

    // Holds what was written until it is drained. It cannot seek, so the archive never goes back.
    private sealed class Pipe : MemoryStream
    {
        public override bool CanSeek => false;

        public byte[] Drain()
        {
            var bytes = ToArray();
            SetLength(0);
            return bytes;
        }
    }
}
