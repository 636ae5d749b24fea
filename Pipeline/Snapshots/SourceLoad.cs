namespace CemFunctional;

/// <summary>The load (f, w), with f sampled at 2^d Gauss points a cell.</summary>
internal static class SourceLoad
{
    private static readonly double[] Gauss = [0.5 - 0.5 / Math.Sqrt(3), 0.5 + 0.5 / Math.Sqrt(3)];

    /// <exception cref="CemException">The source is not finite in an active cell.</exception>
    public static Field Of(Form form, Source source)
    {
        var load = Field.Build(
            form.Coarse.Whole, form.Workers, (block, nodal) => AddDensities(form[block], form.Coarse, source, nodal));
        foreach (var (cell, rate) in source.Wells)
            load.Add(rate, Field.MeanOver(form.Coarse, cell));
        return load;
    }

    private static void AddDensities(Block block, CoarseGrid coarse, Source source, Span<double> load)
    {
        var (grid, volumes, share) = (coarse.Grid, block.Volumes(), 1.0 / coarse.Corners.Count);
        volumes.Spread(load, _ => share * source.Level);
        foreach (var field in source.CellFields)
            Sampled(block, volumes, cell => field[grid.Shape.Number(cell)]).Spread(load, _ => share);
        foreach (var density in source.Functions)
        {
            foreach (var point in coarse.Corners)
            {
                // A corner's shape function is Gauss[1] at the nearer point along an axis, and Gauss[0] at the farther.
                double Shape(int axis, GridIndex corner) =>
                    axis < grid.Dimension ? Gauss[corner[axis] == point[axis] ? 1 : 0] : 1;
                Sampled(block, volumes, cell => density(grid.At(cell, Gauss[point.X], Gauss[point.Y], Gauss[point.Z])))
                    .Spread(load, corner => share * Shape(0, corner) * Shape(1, corner) * Shape(2, corner));
            }
        }
    }

    // The density times the volume, in active cells.
    private static CellValues Sampled(Block block, CellValues volumes, Func<GridIndex, double> density)
    {
        var values = new double[volumes.Values.Length];
        foreach (var cell in block.Cells)
        {
            var corner = block.Corner(cell);
            var value = volumes.Values[corner] > 0 ? density(cell) : 0;
            values[corner] = double.IsFinite(value) ? value * volumes.Values[corner] : throw new CemException("source",
                Invariant($"The source is {value} in {block.Medium.Grid.Name(cell)}. Make it finite in every active cell."));
        }
        return volumes with { Values = values };
    }
}
