using CemFunctional.Reading;
using LanguageExt;

namespace CemFunctional;

/// <summary>A named set of wells: one case of a CSV file with the columns case, i, j, k and rate.</summary>
/// <remarks>In the file, cells count from 1, a grid of one layer needs no k, and a k of K1:K2 spans layers.</remarks>
public sealed record WellPattern
{
    internal WellPattern(string name, string place, ImmutableArray<Wellbore> wells)
    {
        Name = name;
        Place = place;
        Wells = wells;
    }

    /// <summary>The case's name.</summary>
    public string Name { get; }

    /// <summary>Where it starts, to put before a message about it: <c>wells.csv, line 3, case 'b'</c>.</summary>
    public string Place { get; }

    /// <summary>Its wells, in the order of their rows.</summary>
    public ImmutableArray<Wellbore> Wells { get; }

    /// <summary>What was assumed in reading its file.</summary>
    public ImmutableArray<string> Warnings { get; internal init; } = [];

    /// <summary>How its file was understood, such as that a row of units was skipped.</summary>
    public ImmutableArray<string> Notes { get; internal init; } = [];

    /// <summary>Reads a file's content, touching no disk.</summary>
    /// <param name="name">The file's name, for messages.</param>
    /// <param name="content">The file's bytes.</param>
    /// <param name="medium">The rock, in which every well must have an active cell.</param>
    /// <returns>The patterns in the order of their first rows, or an error that names the line and the cure.</returns>
    public static Fin<ImmutableArray<WellPattern>> Read(string name, ReadOnlyMemory<byte> content, Medium medium)
    {
        ThrowIfNull(name);
        ThrowIfNull(medium);
        return Faults.Caught(name, medium.Grid.Communicator, () => WellPatternReader.Read(name, content, medium));
    }

    /// <summary>Reads a file from disk.</summary>
    /// <returns>The patterns in the order of their first rows, or an error that names the line and the cure.</returns>
    public static Fin<ImmutableArray<WellPattern>> Load(string path, Medium medium)
    {
        ThrowIfNull(path);
        ThrowIfNull(medium);
        return Faults.Caught(path, medium.Grid.Communicator, () => WellPatternReader.Read(path, Disk.Read(path), medium));
    }

    /// <summary>Whether both have the same name, place and wells.</summary>
    public bool Equals(WellPattern? other) => Name == other?.Name && Place == other.Place && Wells.SequenceEqual(other.Wells);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Name, Wells.Length);

    /// <inheritdoc/>
    public override string ToString() => Place;
}
