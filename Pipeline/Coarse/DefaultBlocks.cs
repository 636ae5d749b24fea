namespace CemFunctional;

/// <summary>The blocks that solve a medium fastest, by the measurements in docs/performance.md.</summary>
internal static class DefaultBlocks
{
    // An axis with no more cells than this is not cut: its pieces would be all faces and no inside.
    private const int ThinAxis = 3;

    // The mean permeability is taken from about this many cells.
    private const int Samples = 10_000;

    /// <summary>The blocks for the adaptive method.</summary>
    /// <remarks>
    /// A block that is a cube in space has the fewest modes, and one that is a cube of cells the smallest patches. A third of the
    /// way from the second to the first is fastest. Beyond the limits on the stretch, patches grow faster than modes fall.
    /// </remarks>
    public static int[] For(Grid grid) => Counts(
        grid, new(CellsInBlock: IsSolid(grid) ? 268 : 324, TowardsCube: 1.0 / 3, LeastStretch: 0.6, GreatestStretch: 1.6),
        axis => grid.Size[axis] / grid.Cells[axis]);

    /// <summary>The blocks for the sweep.</summary>
    /// <remarks>
    /// Blocks near a cube in the metric of κ take the fewest steps. A long block is cheap, since its short sides set
    /// the width of its band.
    /// </remarks>
    public static int[] ForSweeps(Medium medium, double cellsInBlock)
    {
        var grid = medium.Grid;
        double Width(int axis)
        {
            var permeability = medium.Conducting(axis);
            var sum = 0.0;
            for (var cell = 0; cell < permeability.Length; cell += (permeability.Length / Samples) | 1)
                sum += permeability[cell];
            return grid.Size[axis] / grid.Cells[axis] / Math.Sqrt(Math.Clamp(sum, double.Epsilon, double.MaxValue));
        }
        return Counts(grid, new(cellsInBlock, TowardsCube: 0.5, LeastStretch: 0.3, GreatestStretch: 3.3), Width);
    }

    /// <summary>Whether blocks are cut along all three axes.</summary>
    public static bool IsSolid(Grid grid) => grid.Shape is { X: > ThinAxis, Y: > ThinAxis, Z: > ThinAxis };

    private static int[] Counts(Grid grid, Rule rule, Func<int, double> cellWidth)
    {
        var cells = grid.Cells;
        int[] wideAxes = [.. Enumerable.Range(0, cells.Length).Where(axis => cells[axis] > ThinAxis)];
        var thickness = grid.CellCount / wideAxes.Aggregate(1.0, (product, axis) => product * cells[axis]);
        var cellsInBlock = rule.CellsInBlock / Math.Sqrt(thickness);
        var sideOfCube = Math.Pow(cellsInBlock, 1.0 / Math.Max(2, wideAxes.Length));
        double LogWidth(int axis) => Math.Log(cellWidth(axis));

        int Count(int axis)
        {
            if (cells[axis] <= ThinAxis)
                return 1;
            var stretch = Math.Exp(rule.TowardsCube * (wideAxes.Average(LogWidth) - LogWidth(axis)));
            var side = Math.Round(sideOfCube * Math.Clamp(stretch, rule.LeastStretch, rule.GreatestStretch));
            return (int)Math.Ceiling(cells[axis] / side);
        }

        return [.. Enumerable.Range(0, cells.Length).Select(Count)];
    }

    // A block holds a set number of cells, and is stretched some of the way from a cube of cells towards a true cube.
    private sealed record Rule(double CellsInBlock, double TowardsCube, double LeastStretch, double GreatestStretch);
}
