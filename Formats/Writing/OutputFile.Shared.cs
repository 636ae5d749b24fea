using System.Runtime.InteropServices;
using CemFunctional.Formats;

namespace CemFunctional;

// The files of a grid that several ranks share. All of those ranks must make them, and save them together.
public sealed partial record OutputFile
{
    /// <summary>The names of the pieces of a parallel VTK file, which are saved with it; none for any other file.</summary>
    public ImmutableArray<string> PieceNames => [.. Array.ConvertAll(Pieces, piece => piece.Name)];

    /// <summary>The ranks that save it together.</summary>
    internal Communicator Ranks { get; private init; } = Communicator.Single;

    internal OutputFile[] Pieces => Parallel is null ? [] : Array.ConvertAll(Parallel.Pieces(Name),
        piece => InSections(piece.Name, Ranks, piece.Rank == Ranks.Rank ? [new(0, Parallel.Own.Encode())] : []));

    private ParallelVtr? Parallel { get; init; }

    /// <summary>What this rank writes of it. Unless that is given, the first rank writes all.</summary>
    private FileSection[]? Sections { get; init; }

    /// <summary>What one of the ranks that save it writes.</summary>
    internal FileSection[] SectionsOf(int rank) => Sections ?? (rank == 0 ? [new(0, Content)] : []);

    private static OutputFile InSections(string name, Communicator ranks, FileSection[] sections) =>
        new(name, sections.SelectMany(section => section.Content))
        {
            Ranks = ranks,
            Sections = ranks.Count == 1 ? null : sections,
        };

    // The values are first moved, so that each rank writes one run of the file for each array.
    private static OutputFile CellArrays(string name, Grid grid, ImmutableArray<double>[] arrays, bool byCase)
    {
        var header = NpyWriter.Header(byCase ? grid.Cells.Add(arrays.Length) : grid.Cells);
        var (ranks, shape) = (grid.Communicator, grid.Shape);
        var slabs = ranks.Count == 1 ? grid.Subdomains : Bisection.Slabs(ranks, shape);
        var first = slabs.Own.Low.X + shape.X * (slabs.Own.Low.Y + (long)shape.Y * slabs.Own.Low.Z);
        FileSection Section(ImmutableArray<double> array, int number)
        {
            var values = grid.Subdomains.Moved(ImmutableCollectionsMarshal.AsArray(array)!, slabs);
            var offset = header.Length + sizeof(double) * (number * grid.TotalCells + first);
            return new(offset, RawBytes.Of(values.Length, cell => values[cell]));
        }

        FileSection[] head = ranks.Rank == 0 ? [new(0, [header])] : [];
        return InSections(name, ranks, [.. head, .. arrays.Select(Section)]);
    }
}

/// <summary>Some bytes of a file, and where they begin.</summary>
internal sealed record FileSection(long Offset, IEnumerable<ReadOnlyMemory<byte>> Content);
