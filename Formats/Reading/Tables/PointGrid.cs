namespace CemFunctional.Reading;

/// <summary>The grid whose cell centres are some points. A cell that has no point is inactive.</summary>
internal static class PointGrid
{
    // Points that fill less of their box are scattered samples.
    private const double LeastFilled = 0.05;

    public static FileArray Of(Request request, string format, double[][] coordinates, double[][] components, bool areIndices)
    {
        var points = components[0].Length;
        if (points == 0 || !coordinates.All(line => line.All(double.IsFinite)))
            throw request.Fault($"it needs a finite coordinate along each axis for every point. Correct those rows.");
        var axes = Array.ConvertAll(coordinates, CellCentres.Of);
        axes = axes is [_, _, { Places: [_] }] ? axes[..2] : axes;
        if (points < LeastFilled * axes.Aggregate(1.0, (product, axis) => product * axis.Places.Length))
            throw request.Fault($"its {points} points are not the centres of a grid's cells. Interpolate them onto a grid.");
        var shape = Shapes.Checked(request.Name, [.. axes.Select(axis => axis.Places.Length)]);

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
            CellCentres.WarnOfUnevenness(request);
        var usual = axes.FirstOrDefault(axis => axis.Places.Length > 1)?.Widths(0)[0] ?? 1;
        return new(request.Name, format, request.Confirm(shape), fields)
        {
            Inactive = points < inactive.Length ? inactive : null,
            Widths = () => areIndices ? null : Array.ConvertAll(axes, axis => axis.Widths(usual)),
        };
    }
}
