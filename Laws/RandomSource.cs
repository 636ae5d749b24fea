namespace CemFunctional.Laws;

/// <summary>A recipe's density and wells, which balance in every sealed region.</summary>
internal static class RandomSource
{
    /// <summary>The cells that are connected to a side, a fixed cell or a reaction that ties them to a pressure.</summary>
    public static HashSet<GridIndex> Drained(Problem problem)
    {
        var grid = problem.Grid;
        bool Drains(GridIndex cell) => problem.OpenSides.Any(side => RandomConditions.IsOn(side, cell, grid))
            || (!problem.Reaction.IsEmpty && problem.Reaction[grid.Number(cell)] > 0);
        var active = Active(problem.Medium);
        return Connected(active, active.Where(Drains).Concat(problem.FixedCells.Select(each => each.Cell)));
    }

    public static Source Of(ProblemCase recipe, Medium medium, HashSet<GridIndex> drained)
    {
        var (grid, active) = (medium.Grid, Active(medium));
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

    private static GridIndex[] Active(Medium medium) =>
        [.. Enumerable.Range(0, medium.Grid.CellCount).Where(medium.IsActive).Select(medium.Grid.Cell)];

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
