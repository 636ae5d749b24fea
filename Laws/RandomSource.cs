namespace CemFunctional.Laws;

/// <summary>A recipe's density and wells, which balance in every sealed region.</summary>
internal static class RandomSource
{
    public static Source Of(ProblemCase recipe, Medium medium)
    {
        var grid = medium.Grid;
        GridIndex[] active = [.. Enumerable.Range(0, grid.CellCount).Where(medium.IsActive).Select(grid.Cell)];
        var drained = Connected(active, active.Where(cell => Enum.GetValues<Side>().Any(side => Drains(recipe, side, cell))));
        var source = Source.PerCell(Enumerable.Range(0, grid.CellCount).Select(grid.Cell).Select(cell =>
            drained.Contains(cell) ? recipe.Density * (1.5 * recipe.Draw(Choice.Density, 0, cell) - 0.5) : 0));
        for (var pair = 0; pair < recipe.WellPairs; pair++)
        {
            var injector = active.MinBy(cell => recipe.Draw(Choice.Injector, pair, cell));
            var producer = Connected(active, [injector])
                .MinBy(cell => cell == injector ? 1 : recipe.Draw(Choice.Producer, pair, cell));
            // Rates that differ cannot cancel, which would leave nothing but round-off to solve for.
            if (producer != injector)
                source += Source.Well(injector, 1.0 / (1 << pair)) + Source.Well(producer, -1.0 / (1 << pair));
        }
        return source;
    }

    private static bool Drains(ProblemCase recipe, Side side, GridIndex cell) =>
        (int)side / 2 is var axis && axis < recipe.Dimension && recipe.Boundary.Pressure(side) is not null
        && recipe.Counts(cell)[axis] == (int)side % 2 * (recipe.Counts(recipe.Cells)[axis] - 1);

    // The active cells that can be reached through faces.
    private static HashSet<GridIndex> Connected(GridIndex[] active, IEnumerable<GridIndex> starts)
    {
        var (open, reached, waiting) = (active.ToHashSet(), new HashSet<GridIndex>(), new Stack<GridIndex>(starts));
        while (waiting.TryPop(out var cell))
        {
            if (!open.Contains(cell) || !reached.Add(cell))
                continue;
            foreach (var by in (ReadOnlySpan<int>)[-1, 1])
            {
                waiting.Push(cell with { X = cell.X + by });
                waiting.Push(cell with { Y = cell.Y + by });
                waiting.Push(cell with { Z = cell.Z + by });
            }
        }
        return reached;
    }
}
