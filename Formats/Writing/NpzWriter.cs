using System.IO.Compression;

namespace CemFunctional.Formats;

/// <summary>NumPy's archive of named arrays, without compression.</summary>
internal static class NpzWriter
{
    /// <summary>
    /// An array of fluxes for each axis, and for any links and sinks, with a leading axis if they are given by case.
    /// </summary>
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
        OutputFile[] linked = medium.HasTies
            ? [new("link_cells.npy", ends), Fluxes("link_flux", grid.Dimension, [links.Length])]
            : [];
        OutputFile[] sinks = cases.Any(fluxes => fluxes[^1].IsEmpty) ? [] : [Fluxes("sinks", grid.Dimension + 1, grid.Cells)];
        return Encode([.. faces, .. linked, .. sinks]);
    }

    /// <summary>A coarse model's cell arrays, and the edges of its cells.</summary>
    internal static IEnumerable<ReadOnlyMemory<byte>> Encode(CoarseModel model)
    {
        var (medium, grid) = (model.Medium, model.Medium.Grid);
        var arrays = new List<OutputFile>();
        void Add(string name, ImmutableArray<double> values, ImmutableArray<int> shape)
        {
            if (!values.IsEmpty)
                arrays.Add(new($"{name}.npy", RawBytes.Of(values.Length, n => values[n]).Prepend(NpyWriter.Header(shape))));
        }

        foreach (var axis in grid.Axes)
        {
            var name = "xyz"[(int)axis];
            Add($"k{name}", medium.Permeability(axis), grid.Cells);
            Add($"k{name}_at_least", [.. model.Bounds(axis).Select(interval => interval.AtLeast)], grid.Cells);
            Add($"k{name}_at_most", [.. model.Bounds(axis).Select(interval => interval.AtMost)], grid.Cells);
            Add($"mult{name}", medium.GivenMultipliers((int)axis), grid.Cells);
            Add($"{name}_edges", grid.Edges(axis), [grid.Edges(axis).Length]);
        }

        Add("porosity", model.Porosity, grid.Cells);
        Add("active_fraction", model.ActiveFractions, grid.Cells);
        return Encode(arrays);
    }

    internal static IEnumerable<ReadOnlyMemory<byte>> Encode(IEnumerable<OutputFile> arrays)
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
