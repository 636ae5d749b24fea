using System.IO.Compression;

namespace CemFunctional.Formats;

/// <summary>NumPy's archive of named arrays, without compression.</summary>
internal static class NpzWriter
{
    /// <summary>An array of fluxes for each axis and for any links, with a leading axis if they are given by case.</summary>
    internal static IEnumerable<ReadOnlyMemory<byte>> EncodeFluxes(
        Medium medium, IReadOnlyList<ImmutableArray<ImmutableArray<double>>> cases, bool byCase)
    {
        var grid = medium.Grid;
        var links = medium.Links;
        OutputFile Fluxes(string name, int number, ImmutableArray<int> shape) => new($"{name}.npy",
            cases.SelectMany(fluxes => RawBytes.Of(fluxes[number].Length, place => fluxes[number][place]))
                .Prepend(NpyWriter.Header(byCase ? shape.Add(cases.Count) : shape)));

        var faces = Enumerable.Range(0, grid.Dimension)
            .Select(axis => Fluxes($"{"xyz"[axis]}", axis, grid.Cells.SetItem(axis, grid.Cells[axis] + 1)));
        var ends = RawBytes.Of<long>(links.Length, n => grid.Number(links[n].From), n => grid.Number(links[n].To))
            .Prepend(NpyWriter.Header([2, links.Length], "i8"));
        return Encode(medium.HasTies
            ? [.. faces, new("link_cells.npy", ends), Fluxes("link_flux", grid.Dimension, [links.Length])]
            : faces);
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
