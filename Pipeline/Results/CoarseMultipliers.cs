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
    public static Medium Applied(Medium coarse, Medium fine, CoarseGrid blocks)
    {
        CellConnections Plain(Medium medium) => new(medium.WithoutMultipliers(), mobility: 1, given: null);
        var (between, inside) = (Plain(coarse), Plain(fine));
        IEnumerable<double> Along(int axis) => blocks.Blocks.Select(block => block[axis] + 1 < blocks.Shape[axis]
            ? Above(blocks.Cells(block), axis, 1 / between.ToNext(block, axis), fine, inside)
            : 1);
        return fine.Grid.Axes.Where(axis => !fine.GivenMultipliers((int)axis).IsEmpty)
            .Aggregate(coarse, (sofar, axis) => sofar.WithMultipliers(axis, Along((int)axis)).ThrowIfFail());
    }

    // The multiplier of the upper face of some cells, whose own resistance as a coarse face is given.
    private static double Above(Box cells, int axis, double own, Medium fine, CellConnections connections)
    {
        double plain = 0, multiplied = 0;
        foreach (var cell in Sides.Of(axis, upper: true).LayerOf(cells))
        {
            var conductance = connections.ToNext(cell, axis);
            plain += conductance;
            multiplied += conductance * fine.GivenMultipliers(axis)[fine.Grid.Number(cell)];
        }

        if (multiplied == plain || !double.IsFinite(own))
            return 1;

        // A multiplier above 1 can remove no more resistance than its share of the coarse face's.
        return Math.Min(own / Math.Max(0, own + 1 / multiplied - 1 / plain), Math.Max(1, multiplied / plain));
    }
}
