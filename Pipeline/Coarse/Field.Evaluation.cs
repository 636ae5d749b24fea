using System.Runtime.InteropServices;

namespace CemFunctional;

public sealed partial record Field
{
    /// <summary>The value at a point. On a face between blocks it is that of the upper block.</summary>
    /// <exception cref="CemException">The point lies outside the box.</exception>
    public double At(Point point) => Dot(Evaluation(Support.Coarse, point));

    /// <summary>The mean over each cell, as a cell field.</summary>
    public ImmutableArray<double> CellMeans() => ImmutableCollectionsMarshal.AsImmutableArray(OnCells(CellValues.Means));

    /// <summary>The load that gives a function's value at a point.</summary>
    internal static Field Evaluation(CoarseGrid coarse, Point point)
    {
        var grid = coarse.Grid;
        var cell = GridIndex.From(axis => CellAlong(grid, axis, point));
        double Weight(int axis, GridIndex corner)
        {
            var fraction = (point[axis] - grid.Edges((Axis)axis)[cell[axis]]) / grid.Widths((Axis)axis)[cell[axis]];
            return corner[axis] == 1 ? fraction : 1 - fraction;
        }
        return OnCorners(coarse, cell, corner => Weight(0, corner) * Weight(1, corner) * Weight(2, corner));
    }

    /// <summary>The load that gives a function's mean over a cell.</summary>
    internal static Field MeanOver(CoarseGrid coarse, GridIndex cell) => OnCorners(coarse, cell, _ => 1.0 / coarse.Corners.Count);

    /// <summary>A cell field, from a rule that turns each block's nodal values into cell values.</summary>
    internal double[] OnCells(Func<ArraySegment<double>, GridIndex, CellValues> rule)
    {
        var (coarse, grid) = (Support.Coarse, Support.Coarse.Grid);
        var result = new double[grid.CellCount];
        foreach (var block in Support.Box)
            rule(On(block), coarse.FineNodes(block).Shape).CopyTo(coarse.Cells(block), grid.Shape, result);
        return result;
    }

    private static Field OnCorners(CoarseGrid coarse, GridIndex cell, Func<GridIndex, double> weight)
    {
        var block = coarse.BlockOf(cell);
        var (load, lowest) = (new Field(coarse.AroundBlock(block)), cell.Minus(coarse.Cells(block).Low));
        foreach (var corner in coarse.Corners)
            load.Values.AsSpan()[coarse.FineNodes(block).Shape.Number(lowest.Plus(corner))] = weight(corner);
        return load;
    }

    private static int CellAlong(Grid grid, int axis, Point point)
    {
        var edges = grid.Edges((Axis)axis);
        CemException.Require(point[axis] >= 0 && point[axis] <= (axis < grid.Dimension ? edges[^1] * (1 + 1e-12) : 0), "point",
            $"The point {point} lies outside the {grid}. Choose one inside.");
        var found = edges.BinarySearch(point[axis]);
        return Math.Min(found >= 0 ? found : ~found - 1, edges.Length - 2);
    }
}
