using CemFunctional.Reading;
using LanguageExt;

namespace CemFunctional;

/// <summary>Fixed cells from CSV with the columns i, j, k, pressure and perhaps conductance.</summary>
/// <remarks>
/// Cells count from 1, a grid of one layer needs no k, and a k of K1:K2 stands for a row in each layer. A cell without a
/// conductance is held.
/// </remarks>
public sealed record FixedCellFile
{
    private FixedCellFile(ImmutableArray<FixedCell> cells, Request request)
    {
        Cells = cells;
        Warnings = [.. request.Warnings];
        Notes = [.. request.Notes];
    }

    /// <summary>The cells, in the order of their rows.</summary>
    public ImmutableArray<FixedCell> Cells { get; }

    /// <summary>What was assumed in reading the file.</summary>
    public ImmutableArray<string> Warnings { get; }

    /// <summary>How the file was understood, such as that a row of units was skipped.</summary>
    public ImmutableArray<string> Notes { get; }

    /// <summary>Reads a file's content, touching no disk.</summary>
    /// <param name="name">The file's name, for messages.</param>
    /// <param name="content">The file's bytes.</param>
    /// <param name="medium">The rock, in which every cell must be active.</param>
    /// <returns>The cells, or an error that names the line and the cure.</returns>
    public static Fin<FixedCellFile> Read(string name, ReadOnlyMemory<byte> content, Medium medium)
    {
        ThrowIfNull(name);
        ThrowIfNull(medium);
        return Faults.Caught(name, () => From(name, content, medium));
    }

    /// <summary>Reads a file from disk.</summary>
    /// <returns>The cells, or an error that names the line and the cure.</returns>
    public static Fin<FixedCellFile> Load(string path, Medium medium)
    {
        ThrowIfNull(path);
        ThrowIfNull(medium);
        return Faults.Caught(path, () => From(path, Disk.Read(path), medium));
    }

    /// <summary>Whether both have the same cells.</summary>
    public bool Equals(FixedCellFile? other) => other is not null && Cells.SequenceEqual(other.Cells);

    /// <inheritdoc/>
    public override int GetHashCode() => Cells.Length;

    /// <inheritdoc/>
    public override string ToString() => Invariant($"{Cells.Length} fixed cells");

    private static FixedCellFile From(string name, ReadOnlyMemory<byte> content, Medium medium)
    {
        var layout = new CellColumns("fixed cell", Before: [], After: ["pressure"], Numbers: ["pressure", "conductance"]);
        var table = new CellTable(name, content, medium.Grid.Shape, layout);
        if (!table.Has("conductance") && table.Unused is [var other, ..])
            table.Request.Warn(
                $"every cell is held, as no column is named conductance. Rename {Faults.Quote(other)} if it is that.");

        var (cells, rows) = (new List<FixedCell>(), new List<CellTable.Row>());
        foreach (var row in table.Rows)
        {
            foreach (var cell in row.Cells())
            {
                cells.Add(new(cell, row.Number("pressure"), row.NumberIfAny("conductance") ?? double.PositiveInfinity));
                rows.Add(row);
            }
        }

        return FixedCell.FirstFault(cells, medium) is var (number, fault)
            ? throw rows[number].Fault($"{fault}")
            : new([.. cells], table.Request);
    }
}
