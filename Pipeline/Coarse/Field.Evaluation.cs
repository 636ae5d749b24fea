using System.Runtime.InteropServices;

namespace CemFunctional;

public sealed partial record Field
{
    /// <summary>The value at a point. On a face between blocks it is that of the upper block.</summary>
    /// <exception cref="CemException">The point lies outside the box.</exception>
    public double At(Point point) => Dot(Evaluation(Support.Coarse, point));

    /// <summary>The mean over each cell, as a cell array.</summary>
    public ImmutableArray<double> CellMeans() => ImmutableCollectionsMarshal.AsImmutableArray(MeansOnCells());

    /// <summary>The load that gives a function's value at a point.</summary>
    internal static Field Evaluation(CoarseGrid coarse, Point point)
    {
        var grid = coarse.Grid;
        var cell = grid.CellAt(point);
        double Fraction(int axis) => (point[axis] - grid.Edges((Axis)axis)[cell[axis]]) / grid.Widths((Axis)axis)[cell[axis]];
        var fractions = new Point(Fraction(0), Fraction(1), Fraction(2));
        return OnOneCell(coarse, cell, step => coarse.ShapeFunction(step, fractions));
    }

    /// <summary>The cell means, in an array that the caller owns.</summary>
    internal double[] MeansOnCells()
    {
        var coarse = Support.Coarse;
        return OnCells(block => CellValues.Means(On(block), coarse.Unknowns(block).Shape, coarse.CellUnknowns));
    }

    /// <summary>The values of one cell's unknowns, x fastest.</summary>
    internal double[] OnCell(GridIndex cell)
    {
        var coarse = Support.Coarse;
        var block = coarse.BlockOf(cell);
        var (first, shape) = (cell.Minus(coarse.Cells(block).Low), coarse.Unknowns(block).Shape);
        var values = new double[coarse.CellUnknowns.Count];
        for (var n = 0; n < values.Length && Support.Contains(block); n++)
            values[n] = On(block)[shape.Number(first.Plus(coarse.CellUnknowns[n]))];
        return values;
    }

    /// <summary>
    /// The same function on other blocks. Where those allow no jump, it takes the mean of the active cells' values.
    /// </summary>
    internal Field OnOtherBlocks(CoarseGrid other, Medium medium)
    {
        var (means, counts) = (new double[other.Whole.Dofs], new int[other.Whole.Dofs]);
        foreach (var cell in Box.Of(medium.Grid.Shape))
        {
            if (!medium.IsActive(medium.Grid.Number(cell)))
                continue;
            foreach (var (unknown, value) in other.UnknownsOfCell(cell).Zip(OnCell(cell)))
                means[unknown] += (value - means[unknown]) / ++counts[unknown];
        }

        return new(other.Whole, means);
    }

    /// <summary>A cell array, from the cell values of each block of the support.</summary>
    internal double[] OnCells(Func<GridIndex, CellValues> onBlock)
    {
        var coarse = Support.Coarse;
        var result = new double[coarse.Grid.CellCount];
        foreach (var block in Support.Box)
            onBlock(block).CopyTo(coarse.Cells(block), coarse.Grid.Shape, result);
        return result;
    }

    private static Field OnOneCell(CoarseGrid coarse, GridIndex cell, Func<GridIndex, double> weight)
    {
        var block = coarse.BlockOf(cell);
        var first = cell.Minus(coarse.Cells(block).Low);
        var shape = coarse.Unknowns(block).Shape;
        var values = new double[shape.Count];
        foreach (var step in coarse.CellUnknowns)
            values[shape.Number(first.Plus(step))] = weight(step);
        return new(coarse.AroundBlock(block), values);
    }
}
