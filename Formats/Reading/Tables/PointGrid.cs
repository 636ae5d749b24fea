namespace CemFunctional.Reading;

/// <summary>The grid whose cell centres are some points. A cell that has no point is inactive.</summary>
internal static class PointGrid
{
    // Room for coordinates that were rounded in print, as a share of the distance between centres.
    private const double Rounding = 0.02;

    // Points that fill less of their box are scattered samples.
    private const double LeastFilled = 0.05;

    public static FileField Of(Request request, string format, double[][] coordinates, double[][] components, bool areIndices)
    {
        var points = components[0].Length;
        if (points == 0 || !coordinates.All(line => line.All(double.IsFinite)))
            throw request.Fault($"it needs a finite coordinate along each axis for every point. Correct those rows.");
        var axes = Array.ConvertAll(coordinates, Line.Of);
        axes = axes is [_, _, { Centres: [_] }] ? axes[..2] : axes;
        if (points < LeastFilled * axes.Aggregate(1.0, (product, axis) => product * axis.Centres.Length))
            throw request.Fault($"its {points} points are not the centres of a grid's cells. Interpolate them onto a grid.");
        var shape = Shapes.Checked(request.Name, [.. axes.Select(axis => axis.Centres.Length)]);

        var inactive = new bool[Shapes.Count(shape)];
        Array.Fill(inactive, true);
        var fields = Array.ConvertAll(components, _ => new double[inactive.Length]);
        for (var point = 0; point < points; point++)
        {
            var cell = 0;
            for (var axis = axes.Length - 1; axis >= 0; axis--)
                cell = cell * shape[axis] + axes[axis].Nearest(coordinates[axis][point]);
            if (!inactive[cell])
                throw request.Fault($"point {point + 1} is the second in {Shapes.Cell(shape, cell)}. Give one a cell.");
            inactive[cell] = false;
            for (var component = 0; component < fields.Length; component++)
                fields[component][cell] = components[component][point];
        }

        if (points < inactive.Length)
            request.Warn($"{inactive.Length - points} of its {Shapes.Text(shape)} cells have no point, and so no flow.");
        if (!areIndices && !Array.TrueForAll(axes, axis => axis.IsEven))
            request.Warn($"its points are unevenly spaced, so the cells' faces are put halfway between them.");
        var usual = axes.FirstOrDefault(axis => axis.Centres.Length > 1)?.Widths(0)[0] ?? 1;
        return new(request.Name, format, request.Confirm(shape), fields)
        {
            Inactive = points < inactive.Length ? inactive : null,
            Widths = () => areIndices ? null : Array.ConvertAll(axes, axis => axis.Widths(usual)),
        };
    }

    // The centres along one axis.
    private sealed record Line(double[] Centres, bool IsEven)
    {
        public static Line Of(double[] coordinates)
        {
            double[] sorted = [.. coordinates.Distinct().Order()];
            var noise = 1e-6 * (sorted[^1] - sorted[0]);
            double[] centres = [.. sorted.Where((value, n) => n == 0 || value - sorted[n - 1] > noise)];
            if (centres is [_])
                return new(centres, IsEven: true);

            // Where whole planes of points are left out, the gaps are multiples of the least.
            double[] gaps = [.. centres.Skip(1).Select((centre, n) => centre - centres[n])];
            var least = gaps.Min();
            var steps = gaps.Sum(gap => Math.Round(gap / least));
            var spacing = (centres[^1] - centres[0]) / steps;
            var isEven = steps < 2 * centres.Length
                && gaps.All(gap => Math.Abs(gap / spacing - Math.Round(gap / least)) <= Rounding);
            return new(isEven ? [.. Enumerable.Range(0, (int)steps + 1).Select(n => centres[0] + n * spacing)] : centres, isEven);
        }

        public int Nearest(double coordinate)
        {
            var found = Array.BinarySearch(Centres, coordinate);
            var above = Math.Min(found >= 0 ? found : ~found, Centres.Length - 1);
            return above > 0 && coordinate - Centres[above - 1] < Centres[above] - coordinate ? above - 1 : above;
        }

        public double[] Widths(double ofOnlyCell)
        {
            double Width(int cell)
            {
                var before = IsEven ? 0 : Math.Max(cell - 1, 0);
                var after = Math.Min(IsEven ? int.MaxValue : cell + 1, Centres.Length - 1);
                return (Centres[after] - Centres[before]) / (after - before);
            }

            return Centres is [_] ? [ofOnlyCell] : [.. Enumerable.Range(0, Centres.Length).Select(Width)];
        }
    }
}
