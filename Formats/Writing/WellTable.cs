namespace CemFunctional.Formats;

/// <summary>The pressure at every well in every case, as CSV after RFC 4180.</summary>
internal static class WellTable
{
    internal static string Text(SolvedCase[] cases, IEnumerable<Wellbore> wells, Medium unrefined)
    {
        var grid = cases[0].Medium.Grid;
        var ways = Math.Max(1, grid.Shape.X / unrefined.Grid.Shape.X);
        CemException.Require(unrefined.Grid.Refine(ways) == grid, "unrefined",
            $"The cases' {grid} are no refinement of {unrefined.Grid}. Give the medium that was refined.");
        Wellbore[] columns = [.. wells.Select(well => well with { Rate = 1 }).Distinct()];
        var shares = Array.ConvertAll(columns, well => well.ToSource(unrefined, ways).Wells);
        IEnumerable<double> Pressures(SolvedCase each) => shares.Select(well => grid
            .ValuesAt([.. well.Select(share => share.Cell)], cell => each.Pressures[cell])
            .Zip(well, (pressure, share) => share.Rate * pressure).Sum());

        var heads = Row("case", columns.Select(well => Labels.InCsv($"well {well.Label(grid)}")));
        var rows = cases.Select(each => Row(Labels.InCsv(each.Name), Pressures(each).Select(value => Invariant($"{value}"))));
        return heads + string.Concat(rows);
    }

    private static string Row(string first, IEnumerable<string> rest) => string.Join(',', rest.Prepend(first)) + "\r\n";
}
