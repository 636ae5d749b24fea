using MathNet.Numerics.LinearAlgebra;

namespace CemFunctional.Properties;

/// <summary>
/// The two-point solution for some features, from a dense matrix with an unknown for every cell and every well. It shares no code
/// with the solver's terms, and eliminates nothing.
/// </summary>
internal sealed class DenseFeatures
{
    private readonly Features given;
    private readonly Grid grid;
    private readonly Matrix<double> matrix;
    private readonly Vector<double> load, solution;
    private readonly List<(Side Side, int Cell, double Slope, double Constant)> outflows = [];

    public DenseFeatures(Features given)
    {
        this.given = given;
        grid = given.Grid;
        var size = grid.CellCount + given.Wells.Length;
        (matrix, load) = (Matrix<double>.Build.Dense(size, size), Vector<double>.Build.Dense(size));
        for (var number = 0; number < grid.CellCount; number++)
        {
            var cell = grid.Cell(number);
            matrix[number, number] += (given.Reaction?[number] ?? 0) * grid.Volume(cell);
            load[number] += (given.Density?[number] ?? 0) * grid.Volume(cell);
            Array.ForEach(Sides.Of(grid), side => AddFace(cell, side));
        }

        foreach (var (from, to, weight) in given.Rock.Links)
            Join(grid.Number(from), grid.Number(to), given.Mobility * weight);
        foreach (var (number, well) in given.Wells.Index())
        {
            foreach (var (cell, index) in well.Completions)
                Join(grid.Number(cell), grid.CellCount + number, given.Mobility * index);
            load[grid.CellCount + number] = well.Rate ?? 0;
            if (well.Pressure is { } pressure)
                Hold(grid.CellCount + number, pressure);
        }

        foreach (var (cell, pressure, conductance) in given.FixedCells.OrderBy(each => each.Conductance))
        {
            if (double.IsFinite(conductance))
                AddOutflow(grid.Number(cell), conductance, -conductance * pressure);
            else
                Hold(grid.Number(cell), pressure);
        }

        solution = matrix.Solve(load);
    }

    public double[] Pressures => [.. solution.Take(grid.CellCount)];

    public double WellPressure(int well) => solution[grid.CellCount + well];

    public double[] Rates(int well) =>
    [
        .. given.Wells[well].Completions.Select(each =>
            given.Mobility * each.Index * (WellPressure(well) - solution[grid.Number(each.Cell)])),
    ];

    public double Flow(Side side) =>
        outflows.Where(each => each.Side == side).Sum(each => each.Slope * solution[each.Cell] + each.Constant);

    private void AddFace(GridIndex cell, Side side)
    {
        var (axis, own, beyond) = (side.Normal(), grid.Number(cell), cell.Moved(side.Normal(), side.Outward()));
        var area = grid.Volume(cell) / grid.Widths((Axis)axis)[cell[axis]];
        double Resistance(GridIndex of) => grid.Widths((Axis)axis)[of[axis]]
            / (2 * area * given.Mobility * given.Rock.Permeability((Axis)axis)[grid.Number(of)]);
        var carried = (given.Velocity?[axis] ?? 0) * side.Outward() * area;
        if (grid.Shape.Holds(beyond))
        {
            matrix[own, carried > 0 ? own : grid.Number(beyond)] += carried;
            var between = given.Mobility * given.Rock.Transmissibilities?.ToNext[axis][own]
                ?? given.Rock.Multipliers((Axis)axis)[own] / (Resistance(cell) + Resistance(beyond));
            if (side.IsUpper())
                Join(own, grid.Number(beyond), between);
            return;
        }

        var condition = given.Boundary.Condition(side);
        var value = condition?.Value.At(grid.Centre(cell).With(axis, side.IsUpper() ? grid.Size[axis] : 0)) ?? 0;
        var (conductance, pressure, inflow) = condition?.Kind switch
        {
            SideKind.Pressure => (1 / Resistance(cell), value, 0.0),
            SideKind.Robin => (1 / (Resistance(cell) + 1 / (area * condition.Leakance.Level)), value, 0),
            _ => (0, 0, value * area),
        };
        outflows.Add((side, own, conductance + Math.Max(0, carried), (Math.Min(0, carried) - conductance) * pressure - inflow));
        AddOutflow(own, outflows[^1].Slope, outflows[^1].Constant);
    }

    private void AddOutflow(int unknown, double slope, double constant)
    {
        matrix[unknown, unknown] += slope;
        load[unknown] -= constant;
    }

    private void Join(int first, int second, double weight)
    {
        foreach (var (own, other) in new[] { (first, second), (second, first) })
        {
            matrix[own, own] += weight;
            matrix[own, other] -= weight;
        }
    }

    private void Hold(int unknown, double pressure)
    {
        matrix.ClearRow(unknown);
        (matrix[unknown, unknown], load[unknown]) = (1, pressure);
    }
}
