namespace CemFunctional.Reading;

/// <summary>Cell widths from COORD and ZCORN, if they describe a box, which may be turned about the vertical.</summary>
internal sealed class CornerPoints(Request request, GridIndex shape, double[] pillars, double[] depths)
{
    // As a share of the narrowest cell: room for coordinates that were rounded in print.
    private const double Tolerance = 5e-3;

    public bool IsBox()
    {
        try
        {
            return Widths() is not [];
        }
        catch (CemException)
        {
            return false;
        }
    }

    public double[][] Widths()
    {
        var (x, y) = (Distances(shape.X, i => Top(i, 0)), Distances(shape.Y, j => Top(0, j)));
        double[] z = [.. Enumerable.Range(0, shape.Z + 1).Select(k => depths[Math.Max(0, 2 * k - 1) * 4 * shape.X * shape.Y])];
        double[][] widths = [Steps(x, "column"), Steps(y, "row"), Steps(z, "layer")];
        RequireUprightLattice(x, y, Tolerance * Math.Min(widths[0].Min(), widths[1].Min()));
        RequireFlatLayers(z, Tolerance * widths[2].Min());
        return widths;
    }

    private Point Top(int i, int j) => End(i, j, 0);

    // Where a pillar's top or bottom end stands on the map, measured from the first pillar.
    private Point End(int i, int j, int end)
    {
        var at = 6 * (i + (shape.X + 1) * j) + 3 * end;
        return new(pillars[at] - pillars[0], pillars[at + 1] - pillars[1]);
    }

    private static double[] Distances(int cells, Func<int, Point> pillar) =>
        [.. Enumerable.Range(0, cells + 1).Select(pillar).Select(point => double.Hypot(point.X, point.Y))];

    private double[] Steps(double[] edges, string slice)
    {
        var direction = edges[^1] < edges[0] ? -1 : 1;
        double[] steps = [.. edges.Skip(1).Select((edge, before) => direction * (edge - edges[before]))];
        return Array.FindIndex(steps, step => step is not (> 0 and <= double.MaxValue)) is >= 0 and var place
            ? throw NotABox($"{slice} {place + 1} has no width")
            : steps;
    }

    private void RequireUprightLattice(double[] x, double[] y, double tolerance)
    {
        var (cos, sin) = (Top(shape.X, 0).X / x[^1], Top(shape.X, 0).Y / x[^1]);
        var hand = cos * Top(0, shape.Y).Y - sin * Top(0, shape.Y).X < 0 ? -1 : 1;
        for (var j = 0; j <= shape.Y; j++)
        {
            for (var i = 0; i <= shape.X; i++)
            {
                var due = new Point(x[i] * cos - hand * y[j] * sin, x[i] * sin + hand * y[j] * cos);
                if (!(Gap(End(i, j, 0), due) <= tolerance && Gap(End(i, j, 1), due) <= tolerance))
                    throw NotABox($"pillar {i + 1},{j + 1} of COORD leans or is out of line");
            }
        }
    }

    private static double Gap(Point one, Point other) => double.Hypot(one.X - other.X, one.Y - other.Y);

    // ZCORN holds the top sheet of each layer and then its bottom sheet, with four corners a cell in each.
    private void RequireFlatLayers(double[] z, double tolerance)
    {
        var corners = 4 * shape.X * shape.Y;
        for (var corner = 0; corner < depths.Length; corner++)
        {
            var sheet = corner / corners;
            if (!(Math.Abs(depths[corner] - z[(sheet + 1) / 2]) <= tolerance))
                throw NotABox($"layer {sheet / 2 + 1} of ZCORN dips, is faulted or leaves a gap");
        }
    }

    private CemException NotABox(FormattableString reason)
    {
        var cure = $"Read it whole, or give {request.NameOf("size")} to treat it as a box of equal cells.";
        return request.Fault($"no part can be cut from this corner-point grid, which is not a box: {Invariant(reason)}. {cure}");
    }
}
