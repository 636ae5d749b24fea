using System.Runtime.CompilerServices;
using System.Text;

namespace CemFunctional.Formats;

/// <summary>VTK's XML rectilinear grid, with raw appended arrays, each behind its length in bytes as a UInt64.</summary>
internal static class VtrWriter
{
    /// <summary>A solution as cell data. The velocity is given as one cell field for each of the grid's axes.</summary>
    /// <remarks>
    /// Permeability has one component if it is isotropic, else one an axis. Blocks count from 0, x fastest.
    /// An inactive cell has a pressure of NaN and no velocity. A 2D grid is flat, at z = 0.
    /// </remarks>
    internal static IEnumerable<ReadOnlyMemory<byte>> Encode(
        Medium medium, CoarseGrid coarse, ImmutableArray<double> pressure, ImmutableArray<ImmutableArray<double>> velocity)
    {
        var grid = medium.Grid;
        var cells = grid.CellCount;
        var kappa = grid.Axes.Take(medium.IsIsotropic() ? 1 : 3).Select(medium.Permeability);
        DataArray[] fields =
        [
            Array("permeability", "Float64", cells, [.. kappa.Select(Lookup)]),
            Array("pressure", "Float64", cells, medium.Masked(pressure, "pressure")),
            Array("velocity", "Float64", cells, medium.Components(velocity, "velocity")),
            BlockNumbers(coarse),
            Array("active", "UInt8", cells, cell => medium.IsActive(cell) ? (byte)1 : (byte)0),
        ];
        return Encode(grid, fields, "Scalars=\"pressure\" Vectors=\"velocity\"");
    }

    /// <summary>One cell field under a name, with the block numbers.</summary>
    internal static IEnumerable<ReadOnlyMemory<byte>> Encode(CoarseGrid coarse, ImmutableArray<double> field, string name)
    {
        var escaped = System.Security.SecurityElement.Escape(Labels.Printable(name));
        var values = Array(escaped, "Float64", field.Length, Lookup(field));
        return Encode(coarse.Grid, name == "block" ? [values] : [values, BlockNumbers(coarse)], $"Scalars=\"{escaped}\"");
    }

    private static DataArray BlockNumbers(CoarseGrid coarse) =>
        Array("block", "Int32", coarse.Grid.CellCount, cell => coarse.Number(coarse.BlockOf(coarse.Grid.Cell(cell))));

    private static IEnumerable<ReadOnlyMemory<byte>> Encode(Grid grid, DataArray[] fields, string roles)
    {
        DataArray[] coordinates = [.. grid.Axes.Select(grid.Edges).Append([0.0])
            .Zip(["x", "y", "z"], (edges, name) => Array(name, "Float64", edges.Length, Lookup(edges)))];
        return fields.Concat(coordinates)
            .SelectMany(array => array.Content.Prepend(BitConverter.GetBytes(array.Bytes)))
            .Prepend(Encoding.UTF8.GetBytes(Head(grid, fields, coordinates, roles)))
            .Append("\n  </AppendedData>\n</VTKFile>\n"u8.ToArray());
    }

    private static string Head(Grid grid, DataArray[] fields, DataArray[] coordinates, string roles)
    {
        var extent = Invariant($"0 {grid.Shape.X} 0 {grid.Shape.Y} 0 {(grid.Dimension == 3 ? grid.Shape.Z : 0)}");
        var order = BitConverter.IsLittleEndian ? "LittleEndian" : "BigEndian";
        DataArray[] all = [.. fields, .. coordinates];
        string[] tags = [.. all.Select((array, at) => Tag(array, all.Take(at).Sum(before => sizeof(long) + before.Bytes)))];
        return $"""
            <?xml version="1.0"?>
            <VTKFile type="RectilinearGrid" version="1.0" byte_order="{order}" header_type="UInt64">
              <RectilinearGrid WholeExtent="{extent}">
                <Piece Extent="{extent}">
                  <CellData {roles}>
                    {string.Join("\n        ", tags[..fields.Length])}
                  </CellData>
                  <Coordinates>
                    {string.Join("\n        ", tags[fields.Length..])}
                  </Coordinates>
                </Piece>
              </RectilinearGrid>
              <AppendedData encoding="raw">
                _
            """;
    }

    private static string Tag(DataArray array, long offset) =>
        Invariant($"<DataArray type=\"{array.Type}\" Name=\"{array.Name}\" NumberOfComponents=\"{array.Components}\" ")
        + Invariant($"format=\"appended\" offset=\"{offset}\"/>");

    private static Func<int, double> Lookup(ImmutableArray<double> field) => at => field[at];

    private static DataArray Array<T>(string name, string type, int count, params Func<int, T>[] components)
        where T : unmanaged =>
        new(name, type, components.Length, (long)count * components.Length * Unsafe.SizeOf<T>(), RawBytes.Of(count, components));

    private sealed record DataArray(
        string Name, string Type, int Components, long Bytes, IEnumerable<ReadOnlyMemory<byte>> Content);
}
