using static CemFunctional.Formats.VtkFile;

namespace CemFunctional.Formats;

/// <summary>Cell data on a grid, or on one rank's box of it.</summary>
/// <param name="Grid">The cells.</param>
/// <param name="Fields">The arrays.</param>
/// <param name="Roles">The attributes that say which arrays a viewer shows first.</param>
internal sealed record VtrPiece(Grid Grid, VtkArray[] Fields, string Roles)
{
    internal VtkArray[] Coordinates => [.. Grid.Axes.Select(Grid.Edges).Append([0.0])
        .Zip(["x", "y", "z"], (edges, name) => Data(name, "Float64", edges.Length, at => edges[at]))];

    /// <summary>A .vtr file.</summary>
    internal IEnumerable<ReadOnlyMemory<byte>> Encode()
    {
        var extent = Extent(new(Grid.Origin, Grid.Origin.Plus(Grid.Shape)));
        return VtkFile.Encode("RectilinearGrid", $" WholeExtent={extent}", $" Extent={extent}",
            new("CellData", $" {Roles}", Fields), new("Coordinates", "", Coordinates));
    }

    /// <summary>A box of cells as an attribute's value. A 2D grid is flat.</summary>
    internal string Extent(Box cells)
    {
        var (low, high) = cells;
        return Invariant($"\"{low.X} {high.X} {low.Y} {high.Y} {low.Z} {(Grid.Dimension == 3 ? high.Z : 0)}\"");
    }
}
