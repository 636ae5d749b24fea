namespace CemFunctional;

// Where things stand in a vector of all fine unknowns.
public sealed partial record CoarseGrid
{
    /// <summary>
    /// The places of a cell's values in <see cref="Field.ToVector"/>: its one unknown in the two-point scheme, and in the dg
    /// scheme those at its corners, x fastest.
    /// </summary>
    /// <exception cref="CemException">The cell is outside the grid.</exception>
    public ImmutableArray<int> UnknownsOfCell(GridIndex cell)
    {
        _ = Grid.Number(cell);
        var block = BlockOf(cell);
        var first = cell.Minus(Cells(block).Low);
        var (start, shape) = (Whole.Range(block).Start, Unknowns(block).Shape);
        return [.. CellUnknowns.ToArray().Select(step => start + shape.Number(first.Plus(step)))];
    }

    /// <summary>
    /// The places of the values at a corner of the fine cells, counted from 0 like the cells. The dg scheme has one for each
    /// block that touches the corner, and the two-point scheme one for each such cell.
    /// </summary>
    /// <exception cref="CemException">The grid has no such corner.</exception>
    public ImmutableArray<int> UnknownsAtFineNode(GridIndex node)
    {
        var cells = Array.FindAll(Array.ConvertAll(Corners.ToArray(), node.Minus), Grid.Shape.Holds);
        CemException.Require(cells is not [], "node", $"The {Grid} has no fine node {node}. Count the cells' corners from 0.");
        int Nearest(GridIndex cell) =>
            UnknownsOfCell(cell)[CellUnknowns.Number(node.Minus(cell).Least(CellUnknowns.High.Shifted(-1)))];
        return [.. cells.Select(Nearest).Distinct().Order()];
    }
}
