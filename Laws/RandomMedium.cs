namespace CemFunctional.Laws;

/// <summary>A recipe's rock: log-uniform noise, scattered inclusions, or channels along the axes.</summary>
internal static class RandomMedium
{
    public static Medium Of(ProblemCase recipe)
    {
        var grid = Grid.FromWidths([.. recipe.Counts(recipe.Cells).Select((count, axis) => Widths(recipe, axis, count))]);
        var cells = Enumerable.Range(0, grid.CellCount).Select(grid.Cell);
        IEnumerable<double> Component(int axis) => cells.Select(cell => IsActive(recipe, cell)
            ? Math.Pow(recipe.Contrast, Exponent(recipe, cell)) * Math.Pow(recipe.Anisotropy, Lean(recipe, axis, cell))
            : 0);
        return Medium.Create(grid, Component(0), Component(1), Component(2)).ThrowIfFail();
    }

    private static IEnumerable<double> Widths(ProblemCase recipe, int axis, int count)
    {
        double[] widths =
            [.. Enumerable.Range(0, count).Select(n => Math.Pow(recipe.Unevenness, recipe.Draw(Choice.Width, axis, new(n, 0))))];
        var sum = widths.Sum();
        return widths.Select(width => width / sum);
    }

    // The first cell is always active, since a problem needs one.
    private static bool IsActive(ProblemCase recipe, GridIndex cell) =>
        cell == default || recipe.Draw(Choice.Activity, 0, cell) >= recipe.Inactive;

    private static double Exponent(ProblemCase recipe, GridIndex cell) => recipe.Draw(Choice.Pattern) switch
    {
        < 0.33 => recipe.Draw(Choice.Permeability, 0, cell),
        < 0.66 => recipe.Draw(Choice.Permeability, 0, cell) < 0.25 ? 1 : 0,
        _ => recipe.Draw(Choice.Channel, 0, cell with { X = 0 }) < 0.2
            || recipe.Draw(Choice.Channel, 1, cell with { Y = 0 }) < 0.1
            ? 1 : 0,
    };

    // Half of the media lean the same way everywhere, as layered rock does.
    private static double Lean(ProblemCase recipe, int axis, GridIndex cell) =>
        recipe.Draw(Choice.Component, axis, recipe.Draw(Choice.Pattern, 1) < 0.5 ? default : cell);
}
