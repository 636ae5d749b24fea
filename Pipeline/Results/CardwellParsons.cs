using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>Cardwell and Parsons's bounds on the effective permeability. They take no solve, and are exact for layers.</summary>
internal static class CardwellParsons
{
    /// <summary>
    /// At least the mean of the lines' harmonic means, as if no fluid left its line of cells. At most the harmonic mean of the
    /// slices' means, as if each slice had one pressure; or the plain mean, if the sides make that pressure fall evenly.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static PermeabilityInterval Of(Drop drop)
    {
        var (medium, axis, grid) = (drop.Medium, drop.Axis, drop.Medium.Grid.Local);
        var along = (int)axis;
        var permeability = medium.Permeability(axis);
        var lines = grid.Shape.With(along, 1);
        var areas = Array.ConvertAll(Box.Of(lines).ToArray(), first => grid.Area(first, along));
        var lengths = grid.Widths(axis);
        var lineResistances = new double[lines.Count];
        var sliceConductances = new double[lengths.Length];
        var number = 0;
        foreach (var cell in Box.Of(grid.Shape))
        {
            var line = lines.Number(cell.With(along, 0));
            var conductance = Math.Abs(permeability[number++]) * areas[line] / lengths[cell[along]];
            lineResistances[line] += 1 / conductance;
            sliceConductances[cell[along]] += conductance;
        }
        var area = grid.Communicator.Sum(grid.Subdomains.Reaches(along, upper: false) ? Vectors.Sum(areas) : 0);
        return From(drop, area, WholeLines(grid.Subdomains, along, lineResistances),
            WholeSlices(grid.Subdomains, along, sliceConductances));
    }

    private static PermeabilityInterval From(Drop drop, double area, double[] lineResistances, double[] sliceConductances)
    {
        var (grid, ranks) = (drop.Medium.Grid, drop.Medium.Grid.Communicator);
        var lengths = grid.Widths(drop.Axis);
        var lengthOverArea = grid.Size[(int)drop.Axis] / area;
        var atMost = drop.IsLinearOnAllSides
            ? ranks.Sum(sliceConductances.Select((conductance, slice) => conductance * lengths[slice] * lengths[slice]).Sum())
                / grid.BoxVolume
            : lengthOverArea / ranks.Sum(SumOfReciprocals(sliceConductances));
        return new(lengthOverArea * ranks.Sum(SumOfReciprocals(lineResistances)), atMost);
    }

    // A line's sum goes to the rank that holds its first cell.
    private static double[] WholeLines(Subdomains cells, int along, double[] parts)
    {
        var shape = cells.Shape.With(along, 1);
        var firsts = cells.Mapped(shape, box => box.Low[along] == 0 ? box.Between(along, 0, 1) : default);
        return cells.Mapped(shape, box => box.Between(along, 0, 1)).Moved(parts, firsts, (one, other) => one + other);
    }

    // Every slice's sum goes to the first rank.
    private static double[] WholeSlices(Subdomains cells, int along, double[] parts)
    {
        var slices = cells.Mapped(new(cells.Shape[along], 1, 1), box => new(new(box.Low[along], 0), new(box.High[along], 1, 1)));
        return slices.Moved(parts, slices.OnFirst(), (one, other) => one + other);
    }

    private static double SumOfReciprocals(double[] values) => Vectors.Sum(Array.ConvertAll(values, value => 1 / value));
}
