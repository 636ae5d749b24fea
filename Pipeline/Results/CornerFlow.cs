using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>
/// Permeable cells that meet only at a corner or an edge. Q1 lets fluid through there, and the two-point scheme not.
/// </summary>
internal sealed class CornerFlow(Medium medium, double[] pressures)
{
    /// <summary>The least contrast between two such cells and the others at their corner or edge.</summary>
    public const double Contrast = 100;

    private readonly GridIndex shape = medium.Grid.Shape;
    private readonly double[] largest = LargestComponents(medium);

    /// <summary>The squared energy that a two-point pressure would gain if every such contact conducted as a face does.</summary>
    public static double SquaredEnergy(Solution solution)
    {
        var medium = solution.Snapshots.Problem.Medium;
        var flow = new CornerFlow(medium, solution.Pressure.MeansOnCells());
        var lines = Box.Of(medium.Grid.Shape).Lines();
        return Vectors.Sum(solution.Snapshots.Form.Workers.Map(lines.Count, n => flow.AlongLine(lines[n])));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] LargestComponents(Medium medium)
    {
        double[] largest = [.. medium.Permeability(Axis.X)];
        for (var axis = 1; axis < medium.Grid.Dimension; axis++)
        {
            var component = medium.Permeability((Axis)axis);
            for (var cell = 0; cell < largest.Length; cell++)
                largest[cell] = double.MaxNative(largest[cell], component[cell]);
        }
        return largest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double AlongLine(GridIndex first)
    {
        var sum = 0.0;
        for (var cell = first; cell.X < shape.X; cell = cell with { X = cell.X + 1 })
        {
            // The cells around each edge of this one, and around its corner.
            foreach (var far in (ReadOnlySpan<GridIndex>)[new(1, 1, 0), new(1, 0, 1), new(0, 1, 1), new(1, 1, 1)])
            {
                if (shape.Holds(cell.Plus(far)))
                    sum += InBox(cell, far);
            }
        }
        return sum;
    }

    // In the box from a cell to one a step away, opposite cells have numbers with one sum.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double InBox(GridIndex low, GridIndex step)
    {
        var box = new Box(low, low.Plus(step).Shifted(1));
        var stiffest = shape.Number(low);
        foreach (var cell in box)
            stiffest = largest[shape.Number(cell)] > largest[stiffest] ? shape.Number(cell) : stiffest;
        var opposite = 2 * shape.Number(low) + shape.Number(step) - stiffest;
        foreach (var cell in box)
        {
            var number = shape.Number(cell);
            if (number != stiffest && number != opposite && Contrast * largest[number] > largest[opposite])
                return 0;
        }
        var length = medium.Grid.Dimension == 2 ? 1 : Math.Cbrt(medium.Grid.Volume(low));
        return largest[opposite] * length * Math.Pow(pressures[stiffest] - pressures[opposite], 2);
    }
}
