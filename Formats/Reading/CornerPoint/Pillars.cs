namespace CemFunctional.Reading;

/// <summary>The true corners of a corner-point grid's cells, at given depths on straight pillars.</summary>
/// <param name="shape">The cells along each axis.</param>
/// <param name="ends">The top and the bottom point of each pillar, as in COORD.</param>
/// <param name="depths">Each layer's top sheet and then its bottom sheet, with four corners a cell in each, as in ZCORN.</param>
internal sealed class Pillars(GridIndex shape, double[] ends, double[] depths)
{
    private double[] Ends => ends;

    private double[] Depths => depths;

    public bool Matches(Pillars other) => ends.AsSpan().SequenceEqual(other.Ends) && depths.AsSpan().SequenceEqual(other.Depths);

    /// <summary>A cell's corner, which is 0 or 1 along each axis. Its z is a depth.</summary>
    public Point Corner(GridIndex cell, GridIndex corner) => At(cell.Plus(corner), Depth(cell, corner));

    /// <summary>The point at a depth on the pillar with some x and y.</summary>
    public Point At(GridIndex place, double depth)
    {
        var pillar = ends.AsSpan(6 * (place.X + (shape.X + 1) * place.Y), 6);
        var way = pillar[5] == pillar[2] ? 0 : (depth - pillar[2]) / (pillar[5] - pillar[2]);
        return new(pillar[0] + way * (pillar[3] - pillar[0]), pillar[1] + way * (pillar[4] - pillar[1]), depth);
    }

    /// <summary>The distance between the centres of a cell's two faces across an axis; across z, in depth alone.</summary>
    public double Width(GridIndex cell, int axis)
    {
        double x = 0, y = 0, z = 0;
        foreach (var corner in Box.Of(new(2, 2, 2)))
        {
            var point = Corner(cell, corner);
            var share = corner[axis] == 1 ? 0.25 : -0.25;
            x += share * point.X;
            y += share * point.Y;
            z += share * point.Z;
        }
        return axis == 2 ? Math.Abs(z) : double.Hypot(x, y);
    }

    /// <summary>A box in which each column, row and layer is as wide as its active cells are on average.</summary>
    /// <param name="active">The numbers of the active cells.</param>
    /// <param name="stored">For an axis, each cell's width, if it is not to be taken from the corners.</param>
    public Grid LogicalBox(IEnumerable<int> active, Func<int, double[]?> stored)
    {
        double[] Widths(int axis)
        {
            var (given, sums, counts) = (stored(axis), new double[shape[axis]], new int[shape[axis]]);
            foreach (var cell in active)
            {
                var place = shape.Place(cell);
                if ((given?[cell] ?? Width(place, axis)) is not (> 0 and <= float.MaxValue and var width))
                    continue;
                sums[place[axis]] += width;
                counts[place[axis]]++;
            }
            var usual = counts.Sum() > 0 ? sums.Sum() / counts.Sum() : 1;
            return [.. sums.Zip(counts, (sum, count) => count > 0 ? sum / count : usual)];
        }

        return Grid.FromWidths(Widths(0), Widths(1), Widths(2));
    }

    public double CentreDepth(GridIndex cell) => Box.Of(new(2, 2, 2)).ToArray().Average(corner => Depth(cell, corner));

    public double Depth(GridIndex cell, GridIndex corner) =>
        depths[shape.Plus(shape).Number(cell.Plus(cell).Plus(corner))];
}
