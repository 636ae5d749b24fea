namespace CemFunctional.Laws;

/// <summary>A recipe's varying pressures, Robin sides, inflows, reaction and fixed cells.</summary>
internal static class RandomConditions
{
    /// <summary>A problem without a source, with every condition that ties the pressure to a given one.</summary>
    public static Problem Grounded(ProblemCase recipe, Medium medium)
    {
        var boundary = recipe.Boundary;
        foreach (var side in SidesOf(recipe))
        {
            var scale = recipe.Draw(Choice.Side, (int)side, new(1, 0));
            if (recipe.Variation != 0 && recipe.Boundary.Pressure(side) is { } level && scale > 0.25)
                boundary = boundary.With(side, SideCondition.Pressure(new Slope(level, recipe.Variation * scale).At));
            else if (recipe.Leakance > 0 && recipe.Boundary.Condition(side) is null && recipe.Draw(Choice.Side, (int)side) < 0.5)
                boundary = boundary.With(side, SideCondition.Robin(new Slope(recipe.Leakance, recipe.Leakance / 3).At,
                    new Slope(scale, recipe.Variation).At));
        }

        // Half of the reactions leave most cells without one.
        var share = recipe.Draw(Choice.Reaction, 2) < 0.5 ? 1 : 0.2;
        var reaction = Cells(medium).Select(cell =>
            recipe.Draw(Choice.Reaction, 0, cell) < share ? recipe.Reaction * recipe.Draw(Choice.Reaction, 1, cell) : 0);
        return new Problem(medium, boundary, Source.None).WithReaction(reaction).WithFixedCells(FixedCells(recipe, medium));
    }

    /// <summary>Its sides, with inflows on some closed ones whose active cells are all drained.</summary>
    public static Boundary WithInflows(ProblemCase recipe, Problem grounded, HashSet<GridIndex> drained)
    {
        var medium = grounded.Medium;
        bool IsDrained(Side side) => Cells(medium).All(cell =>
            !IsOn(side, cell, medium.Grid) || !medium.IsActive(medium.Grid.Number(cell)) || drained.Contains(cell));
        return SidesOf(recipe)
            .Where(side => recipe.Inflow > 0 && grounded.Boundary.Condition(side) is null)
            .Where(side => recipe.Draw(Choice.Side, (int)side, new(2, 0)) < 0.7 && IsDrained(side))
            .Aggregate(grounded.Boundary,
                (sides, side) => sides.With(side, SideCondition.Inflow(new Slope(recipe.Inflow / 2, recipe.Inflow).At)));
    }

    public static bool IsOn(Side side, GridIndex cell, Grid grid)
    {
        var axis = (int)side / 2;
        return (axis == 0 ? cell.X : axis == 1 ? cell.Y : cell.Z) == (int)side % 2 * (grid.Cells[axis] - 1);
    }

    private static Side[] SidesOf(ProblemCase recipe) => Enum.GetValues<Side>()[..(2 * recipe.Dimension)];

    private static IEnumerable<GridIndex> Cells(Medium medium) =>
        Enumerable.Range(0, medium.Grid.CellCount).Select(medium.Grid.Cell);

    // At least one cell stays free.
    private static IEnumerable<FixedCell> FixedCells(ProblemCase recipe, Medium medium) => Cells(medium)
        .Where(cell => medium.IsActive(medium.Grid.Number(cell)))
        .OrderBy(cell => recipe.Draw(Choice.Fixed, 0, cell))
        .Take(recipe.Scheme == Scheme.TwoPoint ? Math.Min(recipe.FixedCells, medium.ActiveCells - 1) : 0)
        .Select(cell => new FixedCell(cell, Pressure: 2 * recipe.Draw(Choice.Fixed, 1, cell) - 0.5,
            recipe.Draw(Choice.Fixed, 2, cell) < 0.5
                ? double.PositiveInfinity
                : Math.Pow(1e4, recipe.Draw(Choice.Fixed, 3, cell) - 0.5)));

    // A multilinear function, within 2·size of its level on the unit cube.
    private sealed record Slope(double Level, double Size)
    {
        public double At(Point point) => Level + Size * (point.X - point.Y + point.Z * (point.X + point.Y - 1));
    }
}
