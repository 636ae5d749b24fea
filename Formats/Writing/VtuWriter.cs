using static CemFunctional.Formats.VtkFile;

namespace CemFunctional.Formats;

/// <summary>
/// VTK's XML unstructured grid: each active cell as a hexahedron with corners of its own, since faults part them.
/// </summary>
internal static class VtuWriter
{
    private const byte Hexahedron = 12;

    // VTK's order: round one face, and then round the opposite one.
    private static readonly GridIndex[] Corners =
        [new(0, 0, 0), new(1, 0, 0), new(1, 1, 0), new(0, 1, 0), new(0, 0, 1), new(1, 0, 1), new(1, 1, 1), new(0, 1, 1)];

    internal static IEnumerable<ReadOnlyMemory<byte>> Encode(
        Medium medium, CoarseGrid coarse, ImmutableArray<double> pressure, FlowDiagnostics? traced = null)
    {
        var grid = medium.Grid;
        int[] cells = [.. Enumerable.Range(0, grid.CellCount).Where(medium.IsActive)];
        var links = medium.LinkCounts();
        GridIndex Place(int n) => grid.Cell(cells[n]);
        Func<int, double> Component(Axis axis) => n => medium.Permeability(axis)[cells[n]];

        Point Corner(GridIndex cell, GridIndex corner) =>
            medium.Geometry.Corner(cell, corner);

        // A left-handed cell would have a negative volume, so it lists its two faces the other way round.
        var isMirrored = Array.ConvertAll(cells, cell => IsLeftHanded(corner => Corner(grid.Cell(cell), corner)));
        Point At(int point) => Corner(Place(point / 8), Corners[(point + (isMirrored[point / 8] ? 4 : 0)) % 8]);

        var points = checked(8 * cells.Length);
        return VtkFile.Encode("UnstructuredGrid", "", Invariant($" NumberOfPoints=\"{points}\" NumberOfCells=\"{cells.Length}\""),
            new("CellData", " Scalars=\"pressure\"",
            [
                Data<double>("permeability", "Float64", cells.Length, [.. grid.Axes.Select(Component)]),
                Data("pressure", "Float64", cells.Length, n => pressure[cells[n]]),
                Data("cell", "Int32", cells.Length, n => Place(n).X + 1, n => Place(n).Y + 1, n => Place(n).Z + 1),
                Data("block", "Int32", cells.Length, n => coarse.Number(coarse.BlockOf(Place(n)))),
                Data("links", "Int32", cells.Length, n => links[cells[n]]),
                .. VtrWriter.TraceArrays(traced, cells.Length, n => cells[n]),
            ]),
            new("Points", "", Data("corners", "Float64", points, n => At(n).X, n => At(n).Y, n => At(n).Z)),
            new("Cells", "",
                Data("connectivity", "Int32", points, point => point),
                Data("offsets", "Int32", cells.Length, n => 8 * (n + 1)),
                Data("types", "UInt8", cells.Length, _ => Hexahedron)));
    }

    // By the turn of its two diagonals on the map, and the way that its z runs.
    private static bool IsLeftHanded(Func<GridIndex, Point> corner)
    {
        var points = Array.ConvertAll(Corners, step => corner(step));
        var turn = (points[2].X - points[0].X) * (points[3].Y - points[1].Y)
            - (points[2].Y - points[0].Y) * (points[3].X - points[1].X);
        return turn * Enumerable.Range(0, 4).Sum(n => points[n + 4].Z - points[n].Z) < 0;
    }
}
