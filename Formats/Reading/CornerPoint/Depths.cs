namespace CemFunctional.Reading;

/// <summary>COORD and ZCORN, checked and made ready for the geometry.</summary>
internal static class Depths
{
    // As a share of the grid's height: an overlap that rounding in print can explain.
    private const double Rounding = 1e-5;

    /// <summary>The corners in the deck's unit, with depths that never fall down a column.</summary>
    /// <remarks>As in OPM Flow, a corner that lies above the one before it is moved down to that.</remarks>
    /// <param name="request">For messages.</param>
    /// <param name="arrays">The deck's arrays.</param>
    /// <param name="scale">The grid's unit in that of the deck.</param>
    /// <param name="inactive">The cells whose corners may be anything.</param>
    public static Pillars Of(Request request, DeckArrays arrays, double scale, bool[]? inactive)
    {
        var shape = arrays.Shape;
        double[] Scaled(string name) => Array.FindIndex(arrays[name]!, value => !double.IsFinite(value)) is >= 0 and var place
            ? throw request.Fault($"value {place + 1} of {name} is defaulted or not finite. Give every corner.")
            : Array.ConvertAll(arrays[name]!, value => scale * value);
        var (ends, depths) = (Scaled("COORD"), Scaled("ZCORN"));
        var pillars = new Pillars(shape, ends, depths);
        int[] active = [.. Enumerable.Range(0, shape.Count).Where(cell => inactive?[cell] != true)];

        // A grid whose layers count upwards is mirrored, which changes no transmissibility.
        if (active.Sum(cell => Math.Sign(Thickness(pillars, shape.Place(cell)))) < 0)
        {
            Vectors.Scale(depths, -1);
            for (var z = 2; z < ends.Length; z += 3)
                ends[z] = -ends[z];
        }

        var slack = Rounding * (depths.Max() - depths.Min());
        if (Array.FindIndex(active, cell => Thickness(pillars, shape.Place(cell)) < -slack) is >= 0 and var inverted)
        {
            var cell = Shapes.Cell([shape.X, shape.Y, shape.Z], active[inverted]);
            throw request.Fault($"{cell} is inverted: its bottom lies above its top in ZCORN. Correct it, or give it ACTNUM 0.");
        }

        if (Ordered(depths, shape, inactive, slack) is >= 0 and var overlapping)
        {
            var cell = Shapes.Cell([shape.X, shape.Y, shape.Z], overlapping);
            request.Warn($"ZCORN runs upwards in places, first in {cell}. Such corners are moved down, as in OPM Flow.");
        }

        return pillars;
    }

    /// <summary>The mean of a cell's four heights.</summary>
    public static double Thickness(Pillars pillars, GridIndex cell) => Thickness(pillars, cell, cell);

    /// <summary>The same from the top of one cell to the bottom of another in its column.</summary>
    public static double Thickness(Pillars pillars, GridIndex top, GridIndex bottom)
    {
        var sum = 0.0;
        foreach (var corner in Box.Of(new(2, 2, 1)))
            sum += pillars.Depth(bottom, corner with { Z = 1 }) - pillars.Depth(top, corner);
        return sum / 4;
    }

    // Returns the first active cell with a corner that moved by more than a slack, or −1.
    private static int Ordered(double[] depths, GridIndex shape, bool[]? inactive, double slack)
    {
        var (corners, first) = (shape.Plus(shape), -1);
        foreach (var top in Box.Of(corners with { Z = 1 }))
        {
            var deepest = double.NegativeInfinity;
            for (var corner = top; corner.Z < corners.Z; corner = corner.Moved(2, 1))
            {
                var (number, cell) = (corners.Number(corner), shape.Number(new(corner.X / 2, corner.Y / 2, corner.Z / 2)));
                if (inactive?[cell] == true)
                    continue;
                if (first < 0 && depths[number] < deepest - slack)
                    first = cell;
                depths[number] = deepest = Math.Max(deepest, depths[number]);
            }
        }

        return first;
    }
}
