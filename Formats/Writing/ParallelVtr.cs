using System.Security;
using System.Text;

namespace CemFunctional.Formats;

/// <summary>VTK's parallel rectilinear grid: an index, and a .vtr file from each rank, which is named after the index.</summary>
/// <param name="Whole">The shared grid.</param>
/// <param name="Own">This rank's piece.</param>
internal sealed record ParallelVtr(Grid Whole, VtrPiece Own)
{
    internal static string IndexName(string name) => $"{Stem(name)}.pvtr";

    /// <summary>A rank without cells has none.</summary>
    internal (int Rank, Box Cells, string Name)[] Pieces(string indexName) =>
    [
        .. Whole.Subdomains.Boxes.ToArray().Select((box, rank) => (rank, Cells: box, Invariant($"{Stem(indexName)}-{rank}.vtr")))
            .Where(piece => !piece.Cells.IsEmpty),
    ];

    internal byte[] Index(string name)
    {
        static string Listed(VtkArray[] arrays) => string.Concat(arrays.Select(array => Invariant(
            $"      <PDataArray type=\"{array.Type}\" Name=\"{array.Name}\" NumberOfComponents=\"{array.Components}\"/>\n")));
        var sources = string.Concat(Pieces(name).Select(piece =>
            $"    <Piece Extent={Own.Extent(piece.Cells)} Source=\"{SecurityElement.Escape(piece.Name)}\"/>\n"));
        return Encoding.UTF8.GetBytes($"""
            <?xml version="1.0"?>
            <VTKFile type="PRectilinearGrid" version="1.0" byte_order="{VtkFile.ByteOrder}" header_type="UInt64">
              <PRectilinearGrid WholeExtent={Own.Extent(Box.Of(Whole.Shape))} GhostLevel="0">
                <PCellData {Own.Roles}>
            {Listed(Own.Fields)}    </PCellData>
                <PCoordinates>
            {Listed(Own.Coordinates)}    </PCoordinates>
            {sources}  </PRectilinearGrid>
            </VTKFile>

            """);
    }

    private static string Stem(string name) =>
        Path.GetExtension(name) is ".vtr" or ".pvtr" ? name[..name.LastIndexOf('.')] : name;
}
