namespace CemFunctional;

/// <summary>The blocks that solve a medium fastest, by the measurements in docs/performance.md.</summary>
internal static class DefaultBlocks
{
    private const double CellsInFlatBlock = 324, CellsInSolidBlock = 268;

    /// <summary>Blocks hold a set number of cells.</summary>
    /// <remarks>
    /// A block that is a cube in space has the fewest modes, and one that is a cube of cells the smallest patches. A third of the
    /// way from the second to the first is fastest.
    /// </remarks>
    public static int[] For(Grid grid)
    {
        var cells = grid.Cells;
        int[] wide = [.. Enumerable.Range(0, cells.Length).Where(axis => cells[axis] > 3)];
        var thin = grid.CellCount / wide.Aggregate(1.0, (product, axis) => product * cells[axis]);
        var inBlock = wide.Length == 3 ? CellsInSolidBlock : CellsInFlatBlock / Math.Sqrt(thin);
        double LogWidth(int axis) => Math.Log(grid.Size[axis] / cells[axis]);
        var mean = wide.Length > 0 ? wide.Average(LogWidth) : 0;
        var counts = Array.ConvertAll([.. cells], _ => 1);
        foreach (var axis in wide)
        {
            var stretch = Math.Clamp(Math.Exp((mean - LogWidth(axis)) / 3), 0.6, 1.6);
            var cellsAlong = Math.Round(Math.Pow(inBlock, 1.0 / Math.Max(2, wide.Length)) * stretch);
            counts[axis] = (int)Math.Ceiling(cells[axis] / cellsAlong);
        }
        return counts;
    }
}
