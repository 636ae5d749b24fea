using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>
/// The weights of the two-point scheme, for a box of cells at a time. Each is stored in a lattice of a given shape.
/// </summary>
internal static class Transmissibility
{
    /// <summary>t = 2κ·volume/width², from each cell's centre to its faces across an axis.</summary>
    public static CellValues Half(Medium medium, int axis, Box cells, GridIndex shape)
    {
        var grid = medium.Grid;
        double Factor(int along, int cell) => along == axis ? 2 / grid.Widths((Axis)along)[cell] : grid.Widths((Axis)along)[cell];
        return CellValues.Of(shape, cells, grid.Shape, medium.Permeability((Axis)axis).AsSpan(), Factor);
    }

    /// <summary>
    /// T = M·t₁t₂/(t₁ + t₂), or M times a given transmissibility, from each cell to the next along an axis, which must exist.
    /// </summary>
    public static CellValues ToNext(Medium medium, int axis, Box cells, GridIndex shape)
    {
        var ties = medium.Transmissibilities is { } made
            ? CellValues.Of(shape, cells, medium.Grid.Shape, made.ToNext(axis), (_, _) => 1)
            : OfRock(medium, axis, cells, shape);
        if (medium.GivenMultipliers(axis) is { IsEmpty: false } given)
        {
            var multipliers = CellValues.Of(shape, cells, medium.Grid.Shape, given, (_, _) => 1);
            Vectors.Multiply(ties.Values, ties.Values, multipliers.Values);
        }
        return ties;
    }

    private static CellValues OfRock(Medium medium, int axis, Box cells, GridIndex shape)
    {
        var ties = Half(medium, axis, cells, shape);
        InSeries(ties.Values, Half(medium, axis, cells.Between(axis, cells.Low[axis] + 1, cells.High[axis] + 1), shape).Values);
        return ties;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void InSeries(double[] first, double[] second)
    {
        // Divided first, since the product alone could leave the range of a double.
        for (var n = 0; n < first.Length; n++)
            first[n] = first[n] > 0 ? first[n] / (first[n] + second[n]) * second[n] : 0;
    }
}
