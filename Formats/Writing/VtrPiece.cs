using System.Text;
using static CemFunctional.Formats.VtkFile;

namespace CemFunctional.Formats;

/// <summary>Cell data on a grid, or on one rank's box of it.</summary>
/// <param name="Grid">The cells.</param>
/// <param name="Fields">The arrays.</param>
/// <param name="Roles">The attributes that say which arrays a viewer shows first.</param>
internal sealed record VtrPiece(Grid Grid, VtkArray[] Fields, string Roles)
{
    private VtkArray[] Coordinates => [.. Grid.Axes.Select(Grid.Edges).Append([0.0])
        .Zip(["x", "y", "z"], (edges, name) => Data(name, "Float64", edges.Length, at => edges[at]))];

    /// <summary>A .vtr file.</summary>
    internal IEnumerable<ReadOnlyMemory<byte>> Encode()
    {
        var extent = Extent(new(Grid.Origin, Grid.Origin.Plus(Grid.Shape)));
        return VtkFile.Encode("RectilinearGrid", $" WholeExtent={extent}", $" Extent={extent}",
            new("CellData", $" {Roles}", Fields), new("Coordinates", "", Coordinates));
    }

    /// <summary>The .pvtr file that joins pieces like this one into the whole grid.</summary>
    internal byte[] Index(Grid whole, IEnumerable<(Box Cells, string Name)> pieces)
    {
        static string Listed(VtkArray[] arrays) => string.Concat(arrays.Select(array => Invariant(
            $"      <PDataArray type=\"{array.Type}\" Name=\"{array.Name}\" NumberOfComponents=\"{array.Components}\"/>\n")));
        var sources = string.Concat(
            pieces.Select(piece => $"    <Piece Extent={Extent(piece.Cells)} Source=\"{piece.Name}\"/>\n"));
        return Encoding.UTF8.GetBytes($"""
            <?xml version="1.0"?>
            <VTKFile type="PRectilinearGrid" version="1.0" byte_order="{ByteOrder}" header_type="UInt64">
              <PRectilinearGrid WholeExtent={Extent(Box.Of(whole.Shape))} GhostLevel="0">
                <PCellData {Roles}>
            {Listed(Fields)}    </PCellData>
                <PCoordinates>
            {Listed(Coordinates)}    </PCoordinates>
            {sources}  </PRectilinearGrid>
            </VTKFile>

            """);
    }

    // A 2D grid is flat.
    private string Extent(Box cells)
    {
        var (low, high) = cells;
        return Invariant($"\"{low.X} {high.X} {low.Y} {high.Y} {low.Z} {(Grid.Dimension == 3 ? high.Z : 0)}\"");
    }
}
