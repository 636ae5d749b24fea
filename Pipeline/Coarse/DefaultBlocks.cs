namespace CemFunctional;

/// <summary>The blocks that solve a medium fastest, by the measurements in docs/performance.md.</summary>
internal static class DefaultBlocks
{
    // An axis with no more cells than this is not cut: its pieces would be all faces and no inside.
    private const int ThinAxis = 3;

    // How far a block is stretched from a cube of cells towards a cube in space, and the limits on that.
    private const double TowardsCube = 1.0 / 3, LeastStretch = 0.6, GreatestStretch = 1.6;

    /// <remarks>
    /// A block that is a cube in space has the fewest modes, and one that is a cube of cells the smallest patches. Beyond the
    /// limits on the stretch, patches grow faster than modes fall.
    /// </remarks>
    public static int[] For(Grid grid)
    {
        // Blocks serve the offline space, which stays on one machine.
        var cells = grid.Cells;
        if (grid.IsShared)
            return [.. cells.Select(_ => 1)];
        int[] wideAxes = [.. Enumerable.Range(0, cells.Length).Where(axis => cells[axis] > ThinAxis)];
        var thickness = grid.CellCount / wideAxes.Aggregate(1.0, (product, axis) => product * cells[axis]);
        var cellsInBlock = (wideAxes.Length == 3 ? 268 : 324) / Math.Sqrt(thickness);
        var sideOfCube = Math.Pow(cellsInBlock, 1.0 / Math.Max(2, wideAxes.Length));
        double LogWidth(int axis) => Math.Log(grid.Size[axis] / cells[axis]);

        int Count(int axis)
        {
            if (cells[axis] <= ThinAxis)
                return 1;
            var stretch = Math.Exp(TowardsCube * (wideAxes.Average(LogWidth) - LogWidth(axis)));
            var side = Math.Round(sideOfCube * Math.Clamp(stretch, LeastStretch, GreatestStretch));
            return (int)Math.Ceiling(cells[axis] / side);
        }

        return [.. Enumerable.Range(0, cells.Length).Select(Count)];
    }
}
