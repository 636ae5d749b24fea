using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>A solution's pressure in this rank's cells, read one at a time, so that a few of them take no array.</summary>
/// <remarks>It comes in two parts, so that a large offset costs its differences no digits.</remarks>
internal sealed class CellPressures(Solution solution)
{
    private readonly NodeLayout layout = solution.Fine.Layout;
    private readonly Numbering nodes = solution.Fine.Nodes;
    private readonly ConnectedRegions regions = solution.Fine.Regions;
    private readonly PressureOffset offset = solution.Snapshots.Offset;
    private readonly double[] values = solution.Values;
    private readonly GridIndex origin = solution.Fine.Medium.Grid.Origin;
    private readonly Dictionary<GridIndex, double> held = solution.Snapshots.Problem.HeldPressures();

    // The steps in the lattice from a cell's first unknown to each, x fastest.
    private readonly int[] steps =
        Array.ConvertAll(solution.Snapshots.Coarse.CellUnknowns.ToArray(), solution.Fine.Nodes.Lattice.Number);

    /// <summary>The mean over a cell; NaN if it is inactive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Mean(GridIndex cell)
    {
        if (!layout.IsFree(cell))
            return held.Count > 0 && held.TryGetValue(cell.Plus(origin), out var pressure) ? pressure : double.NaN;
        var (first, sum) = (FirstPlace(cell), 0.0);
        foreach (var step in steps)
        {
            var node = nodes[first + step];
            sum += values[node] + offset.On(regions[node]);
        }
        return sum / steps.Length;
    }

    /// <summary>The mean rise along an axis from an active cell's lower corners to its upper, which are unknowns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Rise(GridIndex cell, int axis)
    {
        var (first, across, sum) = (FirstPlace(cell), 1 << axis, 0.0);
        for (var corner = 0; corner < steps.Length; corner++)
        {
            if ((corner & across) == 0)
                sum += values[nodes[first + steps[corner | across]]] - values[nodes[first + steps[corner]]];
        }
        return sum / (steps.Length / 2);
    }

    /// <summary>The two parts, for a cell that has one unknown. A held cell's pressure is all offset.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SplitPressure Parts(GridIndex cell)
    {
        if (!layout.IsFree(cell))
            return new(0, held.Count == 0 ? 0 : held.GetValueOrDefault(cell.Plus(origin)));
        var node = nodes[FirstPlace(cell)];
        return new(values[node], offset.On(regions[node]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FirstPlace(GridIndex cell) => nodes.Lattice.Number(layout.FirstPlace(cell));
}

/// <summary>A pressure as the sum of an offset and what lies above it.</summary>
internal readonly record struct SplitPressure(double Above, double Offset)
{
    public static double operator -(SplitPressure first, SplitPressure second) =>
        first.Above - second.Above + (first.Offset - second.Offset);
}
