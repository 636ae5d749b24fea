namespace CemFunctional;

/// <summary>A solution's pressure in this rank's cells, read one at a time, so that a few of them take no array.</summary>
/// <remarks>It comes in two parts, so that a large datum costs its differences no digits.</remarks>
internal sealed class CellPressures(Solution solution)
{
    private readonly FineSystem fine = solution.Fine;
    private readonly GridIndex cells = solution.Fine.Medium.Grid.Shape;
    private readonly Dictionary<int, double> held = solution.Snapshots.Problem.HeldPressures();

    // The steps in the lattice from a cell's first unknown to each, x fastest.
    private readonly int[] steps =
        Array.ConvertAll(solution.Snapshots.Coarse.CellUnknowns.ToArray(), solution.Fine.Nodes.Lattice.Number);

    /// <summary>The mean over a cell; NaN if it is inactive.</summary>
    public double Mean(GridIndex cell)
    {
        if (!IsUnknown(cell))
            return held.GetValueOrDefault(cells.Number(cell), double.NaN);
        var (first, sum) = (FirstPlace(cell), 0.0);
        foreach (var step in steps)
        {
            var node = fine.Nodes[first + step];
            sum += solution.Values[node] + DatumAt(node);
        }
        return sum / steps.Length;
    }

    /// <summary>The mean rise along an axis from an active cell's lower corners to its upper, which are unknowns.</summary>
    public double Rise(GridIndex cell, int axis)
    {
        var (first, sum) = (FirstPlace(cell), 0.0);
        for (var corner = 0; corner < steps.Length; corner++)
        {
            var upper = corner | 1 << axis;
            sum += solution.Values[fine.Nodes[first + steps[upper]]] - solution.Values[fine.Nodes[first + steps[corner]]];
        }
        return sum / (steps.Length / 2);
    }

    /// <summary>The pressure of a cell that has one unknown, less its <see cref="Datum"/>.</summary>
    public double AboveDatum(GridIndex cell) => IsUnknown(cell) ? solution.Values[fine.Nodes[FirstPlace(cell)]] : 0;

    /// <summary>That of its region, or the pressure at which it is held.</summary>
    public double Datum(GridIndex cell) =>
        IsUnknown(cell) ? DatumAt(fine.Nodes[FirstPlace(cell)]) : held.GetValueOrDefault(cells.Number(cell));

    /// <summary>The fall in pressure between two such cells.</summary>
    public double Drop(GridIndex from, GridIndex to) => AboveDatum(from) - AboveDatum(to) + (Datum(from) - Datum(to));

    private bool IsUnknown(GridIndex cell) => fine.Medium.IsActive(cells.Number(cell));

    private int FirstPlace(GridIndex cell) => fine.Nodes.Lattice.Number(fine.Layout.FirstPlace(cell));

    private double DatumAt(int node) => solution.Snapshots.Datum.On(fine.Regions[node]);
}
