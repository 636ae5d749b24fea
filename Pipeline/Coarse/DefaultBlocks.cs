namespace CemFunctional;

/// <summary>The blocks that solve a medium fastest, by the measurements in docs/performance.md.</summary>
internal static class DefaultBlocks
{
    private const double CellsInFlatBlock = 324, CellsInSolidBlock = 268;

    // An axis with no more cells than this is not cut: its pieces would be all faces and no inside.
    private const int ThinAxis = 3;

    // Beyond these factors on a block's side, its patches grow faster than its modes fall.
    private const double LeastStretch = 0.6, GreatestStretch = 1.6;

    /// <summary>The blocks for the sweep.</summary>
    public static int[] ForSweeps(Medium medium) => For(medium.Grid);

    /// <summary>Blocks hold a set number of cells.</summary>
    /// <remarks>
    /// A block that is a cube in space has the fewest modes, and one that is a cube of cells the smallest patches. A third of the
    /// way from the second to the first is fastest.
    /// </remarks>
    public static int[] For(Grid grid)
    {
        var cells = grid.Cells;
        int[] wideAxes = [.. Enumerable.Range(0, cells.Length).Where(axis => cells[axis] > ThinAxis)];
        var thickness = grid.CellCount / wideAxes.Aggregate(1.0, (product, axis) => product * cells[axis]);
        var cellsInBlock = wideAxes.Length == 3 ? CellsInSolidBlock : CellsInFlatBlock / Math.Sqrt(thickness);
        var sideOfCube = Math.Pow(cellsInBlock, 1.0 / Math.Max(2, wideAxes.Length));
        double LogWidth(int axis) => Math.Log(grid.Size[axis] / cells[axis]);

        int Count(int axis)
        {
            if (cells[axis] <= ThinAxis)
                return 1;
            var stretch = Math.Exp((wideAxes.Average(LogWidth) - LogWidth(axis)) / 3);
            var side = Math.Round(sideOfCube * Math.Clamp(stretch, LeastStretch, GreatestStretch));
            return (int)Math.Ceiling(cells[axis] / side);
        }

        return [.. Enumerable.Range(0, cells.Length).Select(Count)];
    }
}
