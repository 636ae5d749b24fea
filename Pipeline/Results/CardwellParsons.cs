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
        var (medium, axis, grid) = (drop.Medium, drop.Axis, drop.Medium.Grid);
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
        var lengthOverArea = grid.Size[along] / Vectors.Sum(areas);
        var atMost = drop.IsLinearOnAllSides
            ? sliceConductances.Select((conductance, slice) => conductance * lengths[slice] * lengths[slice]).Sum()
                / grid.BoxVolume
            : lengthOverArea / SumOfReciprocals(sliceConductances);
        return new(lengthOverArea * SumOfReciprocals(lineResistances), atMost);
    }

    private static double SumOfReciprocals(double[] values) => Vectors.Sum(Array.ConvertAll(values, value => 1 / value));
}
