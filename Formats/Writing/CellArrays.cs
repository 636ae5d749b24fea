namespace CemFunctional.Formats;

/// <summary>Cell fields as every writer shows them, whatever they hold in inactive cells.</summary>
internal static class CellArrays
{
    /// <summary>The flux through the faces across each axis, then along the links, and last the sinks.</summary>
    internal static ImmutableArray<ImmutableArray<double>> Fluxes(this Solution solution) =>
        [.. solution.Snapshots.Problem.Grid.Axes.Select(solution.Flux), solution.LinkFluxes(), solution.Sinks()];

    /// <summary>How many links each cell has.</summary>
    internal static int[] LinkCounts(this Medium medium)
    {
        var counts = new int[medium.Grid.CellCount];
        foreach (var (from, to, _) in medium.Links)
        {
            counts[medium.Grid.Number(from)]++;
            counts[medium.Grid.Number(to)]++;
        }
        return counts;
    }

    /// <summary>A field by cell number, with a fixed value in inactive cells.</summary>
    internal static Func<int, double> Masked(
        this Medium medium, ImmutableArray<double> field, string name, double inactive = double.NaN)
    {
        ArrayLength.Require(field, medium.Grid.CellCount, name);
        return cell => medium.IsActive(cell) ? field[cell] : inactive;
    }

    /// <summary>Three components from one field an axis. All are zero in inactive cells, and so is z in 2D.</summary>
    internal static Func<int, double>[] Components(this Medium medium, ImmutableArray<ImmutableArray<double>> vector, string name)
    {
        ArrayLength.Require(vector, medium.Grid.Dimension, name);
        return [.. vector.Select(field => medium.Masked(field, name, inactive: 0)).Append(_ => 0).Take(3)];
    }
}
