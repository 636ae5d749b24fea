using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>
/// Permeable cells that meet only at a corner or an edge. Q1 lets fluid through there, and the two-point scheme not.
/// </summary>
internal sealed class CornerFlow(Grid grid, GridIndex shape, double[] largest, double[] pressures)
{
    /// <summary>The least contrast between two such cells and the others at their corner or edge.</summary>
    private const double Contrast = 100;

    /// <summary>The squared energy that a two-point pressure would gain if every such contact conducted as a face does.</summary>
    public static double SquaredEnergy(Solution solution)
    {
        // A contact belongs to the rank of the lowest cell around it.
        var medium = solution.Snapshots.Problem.Rock.Local;
        var (held, grown) = (medium.Grid.Subdomains, medium.Grid.Subdomains.Grown());
        var flow = new CornerFlow(medium.Grid, grown.Own.Shape,
            held.Moved(LargestComponents(medium), grown), held.Moved(solution.OwnPressure.MeansOnCells(), grown));
        var lines = Box.Of(medium.Grid.Shape).Lines();
        return held.Ranks.Sum(Vectors.Sum(solution.Snapshots.Form.Workers.Map(lines.Count, n => flow.AlongLine(lines[n]))));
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
        var start = shape.Number(first);

        // The cells around each edge of a cell, and around its corner, make a box from it to one a step away.
        foreach (var far in (ReadOnlySpan<GridIndex>)[new(1, 1, 0), new(1, 0, 1), new(0, 1, 1), new(1, 1, 1)])
        {
            if (!shape.Holds(first.Plus(far)))
                continue;
            var offsets = Array.ConvertAll(Box.Of(far.Shifted(1)).ToArray(), shape.Number);
            for (int x = 0, end = Math.Min(grid.Shape.X, shape.X - far.X); x < end; x++)
                sum += InBox(start + x, offsets);
        }
        return sum;
    }

    // Opposite cells of a box have numbers with one sum.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double InBox(int low, int[] offsets)
    {
        // Two cells that share a face cannot both be among the two, so one of them must be far below the greatest.
        double greatest = 0, nearer = double.MinNative(largest[low], largest[low + offsets[1]]);
        foreach (var offset in offsets)
            greatest = double.MaxNative(greatest, largest[low + offset]);
        if (greatest == 0 || Contrast * nearer > greatest)
            return 0;
        var stiffest = low;
        foreach (var offset in offsets)
            stiffest = largest[low + offset] > largest[stiffest] ? low + offset : stiffest;
        var opposite = 2 * low + offsets[^1] - stiffest;
        foreach (var offset in offsets)
        {
            var cell = low + offset;
            if (cell != stiffest && cell != opposite && Contrast * largest[cell] > largest[opposite])
                return 0;
        }
        var length = grid.Dimension == 2 ? 1 : Math.Cbrt(grid.Volume(shape.Place(low)));
        return largest[opposite] * length * Math.Pow(pressures[stiffest] - pressures[opposite], 2);
    }
}
