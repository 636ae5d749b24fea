namespace CemFunctional;

/// <summary>The refusal of a load that does not sum to zero on a sealed region.</summary>
internal static class Imbalance
{
    private const int MostNamed = 6;

    /// <param name="form">The form.</param>
    /// <param name="regions">The regions of all blocks.</param>
    /// <param name="region">The one at fault.</param>
    /// <param name="net">The load's sum on it.</param>
    /// <param name="load">The load.</param>
    /// <param name="source">The source that gave the load, if one did.</param>
    public static CemException Fault(Form form, Regions regions, int region, double net, Field load, Source? source)
    {
        var setting = source is null ? "load" : source.Wells.IsEmpty ? "source" : "well";
        var grid = form.Coarse.Grid;
        var inside = regions.Spread(other => other == region ? 1 : 0);
        var means = inside.CellMeans();
        bool Holds(int cell) => form.Medium.IsActive(cell) && means[cell] > 0.5;
        var size = Enumerable.Range(0, grid.CellCount).Count(Holds);
        var wells = Named(grid, [.. (source?.Wells ?? []).Where(well => Holds(grid.Number(well.Cell)))]);
        var content = Invariant($"It has {size:N0} {(size == 1 ? "cell" : "cells")}{wells}. ");
        if (regions.Count == 1)
        {
            var other = form.Medium.HasTies ? "" : ", or give a pressure on a side that active cells reach";
            return new(FaultKind.Imbalance, setting, _ =>
                Invariant($"The box is sealed, so its sources must balance, but they sum to {net:G6}. ")
                + $"{content}Make the wells and the source sum to zero{other}.");
        }
        var strengths = (inside * load).CellMeans();
        var strongest = Enumerable.Range(0, grid.CellCount)
            .Where(form.Medium.IsActive)
            .MaxBy(cell => strengths[cell] * Math.Sign(net));
        var beyond = form.Medium.HasTies ? "the rest of the model" : "any side with a pressure";
        return new(FaultKind.Imbalance, setting, _ =>
            $"The region around {grid.Name(grid.Cell(strongest))} is sealed: it is not connected to {beyond}. "
            + Invariant($"{content}Its sources must balance, but they sum to {net:G6}. ")
            + "Make them sum to zero there, connect the region, or make its cells inactive.");
    }

    // The cells of one column count as one well.
    private static string Named(Grid grid, Well[] wells)
    {
        string Place(GridIndex cell) => string.Join(',', grid.Axes.Select(axis => cell[(int)axis] + 1));
        string[] names =
        [
            .. wells.GroupBy(well => (well.Cell with { Z = 0 }, Math.Sign(well.Rate)))
                .Select(column => Invariant($"{Place(column.First().Cell)} at a rate of {column.Sum(well => well.Rate):G6}")),
        ];
        var more = names.Length > MostNamed ? Invariant($" and {names.Length - MostNamed} more") : "";
        return names is [] ? "" : $", and these wells: {string.Join("; ", names.Take(MostNamed))}{more}";
    }
}
