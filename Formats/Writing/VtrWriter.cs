using static CemFunctional.Formats.VtkFile;

namespace CemFunctional.Formats;

/// <summary>VTK's XML rectilinear grid.</summary>
internal static class VtrWriter
{
    /// <summary>A solution as cell data. The velocity has a function for each of the grid's axes.</summary>
    /// <remarks>
    /// Permeability has one component if it is isotropic, else one an axis. Blocks count from 0, x fastest.
    /// An inactive cell has a pressure of NaN and no velocity. A 2D grid is flat, at z = 0.
    /// </remarks>
    internal static VtrPiece Piece(
        Medium medium, CoarseGrid coarse, Func<GridIndex, double> pressure, Func<GridIndex, double>[] velocity,
        FlowDiagnostics? traced = null)
    {
        var grid = medium.Grid;
        var cells = grid.CellCount;
        var kappa = grid.Axes.Take(medium.IsIsotropic() ? 1 : 3).Select(medium.Permeability);
        Func<int, double> Masked(Func<GridIndex, double> value, double inactive) =>
            cell => medium.IsActive(cell) ? value(grid.Shape.Place(cell)) : inactive;
        VtkArray[] fields =
        [
            Data("permeability", "Float64", cells, [.. kappa.Select(Lookup)]),
            Data("pressure", "Float64", cells, Masked(pressure, double.NaN)),
            Data("velocity", "Float64", cells, [.. velocity.Select(each => Masked(each, 0)).Append(_ => 0).Take(3)]),
            BlockNumbers(coarse),
            Data("active", "UInt8", cells, cell => medium.IsActive(cell) ? (byte)1 : (byte)0),
            .. TraceArrays(traced, cells, cell => cell),
        ];
        return new(grid, fields, "Scalars=\"pressure\" Vectors=\"velocity\"");
    }

    /// <summary>One cell array under a name, with the block numbers.</summary>
    internal static IEnumerable<ReadOnlyMemory<byte>> Encode(CoarseGrid coarse, ImmutableArray<double> field, string name)
    {
        var escaped = System.Security.SecurityElement.Escape(Labels.Printable(name));
        var values = Data(escaped, "Float64", field.Length, Lookup(field));
        VtkArray[] fields = name == "block" ? [values] : [values, BlockNumbers(coarse)];
        return new VtrPiece(coarse.Grid, fields, $"Scalars=\"{escaped}\"").Encode();
    }

    /// <summary>Both times of flight, and the numbers of each cell's injector and producer, for some cells.</summary>
    internal static VtkArray[] TraceArrays(FlowDiagnostics? traced, int count, Func<int, int> cell) => traced is null ? [] :
    [
        Data("time_from_injectors", "Float64", count, n => traced.TimeFromInjectors[cell(n)]),
        Data("time_to_producers", "Float64", count, n => traced.TimeToProducers[cell(n)]),
        Data("injector", "Int32", count, n => traced.InjectorOfCell[cell(n)]),
        Data("producer", "Int32", count, n => traced.ProducerOfCell[cell(n)]),
    ];

    private static VtkArray BlockNumbers(CoarseGrid coarse) =>
        Data("block", "Int32", coarse.Grid.CellCount, cell => coarse.Number(coarse.BlockOf(coarse.Grid.Cell(cell))));

    private static Func<int, double> Lookup(ImmutableArray<double> field) => at => field[at];
}
