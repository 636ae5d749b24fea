namespace CemFunctional;

/// <summary>
/// Carries the multipliers on the faces between blocks, which no block's own problem sees, over to the coarse grid.
/// </summary>
/// <remarks>
/// They add the resistance R′ = 1/ΣMT − 1/ΣT to a coarse face whose own is R, so its multiplier is R/(R + R′). That is exact for
/// a sealed face, and for a fault across layers in series.
/// </remarks>
internal static class CoarseMultipliers
{
    public static Medium Applied(Medium coarse, Medium fine, CoarseGrid blocks) => !fine.HasMultipliers
        ? coarse
        : fine.Grid.Axes.Aggregate(coarse, (sofar, axis) =>
            sofar.WithMultipliers(axis, blocks.Blocks.Select(block => Above(block, axis, coarse, fine, blocks))).ThrowIfFail());

    private static double Above(GridIndex block, Axis axis, Medium coarse, Medium fine, CoarseGrid blocks)
    {
        var multipliers = fine.GivenMultipliers((int)axis);
        if (multipliers.IsEmpty || block[(int)axis] + 1 == blocks.Shape[(int)axis])
            return 1;
        double plain = 0, multiplied = 0;
        foreach (var cell in Sides.Of((int)axis, upper: true).LayerOf(blocks.Cells(block)))
        {
            var conductance = 1 / ResistanceToNext(fine, cell, axis);
            plain += conductance;
            multiplied += conductance * multipliers[fine.Grid.Number(cell)];
        }

        var own = ResistanceToNext(coarse, block, axis);
        if (multiplied == plain || !double.IsFinite(own))
            return 1;

        // A multiplier above 1 can remove no more resistance than its share of the coarse face's.
        return Math.Min(own / Math.Max(0, own + 1 / multiplied - 1 / plain), Math.Max(1, multiplied / plain));
    }

    private static double ResistanceToNext(Medium medium, GridIndex cell, Axis axis)
    {
        var (grid, along) = (medium.Grid, (int)axis);
        double Half(GridIndex own) =>
            grid.Widths(axis)[own[along]] / 2 / grid.Area(own, along) / medium.Permeability(axis)[grid.Number(own)];
        return Half(cell) + Half(cell.Moved(along, 1));
    }
}
