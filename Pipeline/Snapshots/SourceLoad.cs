namespace CemFunctional;

/// <summary>The load (f, w), with f sampled at 2^d Gauss points a cell.</summary>
internal static class SourceLoad
{
    // As fractions of a cell's width.
    private static readonly double[] Gauss = [0.5 - 0.5 / Math.Sqrt(3), 0.5 + 0.5 / Math.Sqrt(3)];

    /// <exception cref="CemException">The source is not finite in an active cell.</exception>
    public static Field Of(Form form, Source source)
    {
        var coarse = form.Coarse;
        var load = Field.Build(coarse.Whole, form.Workers, (block, own) => AddDensities(form[block], coarse, source, own));
        foreach (var (cell, rate) in source.Wells)
            load.Add(rate, Field.MeanOver(coarse, cell));
        return load;
    }

    private static void AddDensities(Block block, CoarseGrid coarse, Source source, Span<double> load)
    {
        if (source is { Level: 0, CellArrays: [], Functions: [] })
            return;
        var grid = coarse.Grid;
        var volumes = block.Volumes();
        var steps = coarse.CellUnknowns;

        // A cell's shape functions all have the same mean.
        var meanShape = 1.0 / steps.Count;
        volumes.Spread(load, steps, _ => meanShape * source.Level);
        foreach (var field in source.CellArrays)
            Sampled(block, volumes, cell => field[grid.Shape.Number(cell)]).Spread(load, steps, _ => meanShape);

        var gaussWeight = 1.0 / coarse.Corners.Count;
        foreach (var density in source.Functions)
        {
            foreach (var (x, y, z) in coarse.Corners)
            {
                var point = new Point(Gauss[x], Gauss[y], Gauss[z]);
                var samples = Sampled(block, volumes, cell => density(grid.At(cell, point)));
                samples.Spread(load, steps, step => gaussWeight * coarse.ShapeFunction(step, point));
            }
        }
    }

    // The density times the volume, in active cells.
    private static CellValues Sampled(Block block, CellValues volumes, Func<GridIndex, double> density)
    {
        var values = new double[volumes.Values.Length];
        foreach (var cell in block.Cells)
        {
            var place = block.FirstUnknown(cell);
            var value = volumes.Values[place] > 0 ? density(cell) : 0;
            if (!double.IsFinite(value))
            {
                throw new CemException("source",
                    Invariant($"The source is {value} in {block.Medium.Grid.Name(cell)}. Make it finite in every active cell."));
            }
            values[place] = value * volumes.Values[place];
        }
        return volumes with { Values = values };
    }
}
