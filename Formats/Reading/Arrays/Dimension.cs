namespace CemFunctional.Reading;

/// <summary>An array's axis as netCDF describes it.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Coordinates">The centre of each cell along it, if the file has them.</param>
/// <param name="Unit">Their unit, if the file names one.</param>
internal sealed record Dimension(string Name, double[]? Coordinates, string? Unit)
{
    private static readonly string[] AlongX = ["x", "easting", "lon", "longitude"], AlongY = ["y", "northing", "lat", "latitude"];

    // Degrees, layers and times are no lengths.
    private static readonly string[] Lengths = ["x", "easting", "y", "northing", "z", "depth", "elevation", "height"];
    private static readonly string[] OtherUnits = ["deg", "rad", "layer", "level"];

    private Axis Axis => IsAmong(AlongX) ? Axis.X : IsAmong(AlongY) ? Axis.Y : Axis.Z;

    private bool IsLength => IsAmong(Lengths)
        && !Array.Exists(OtherUnits, other => Unit?.StartsWith(other, StringComparison.OrdinalIgnoreCase) == true);

    private bool Falls => Coordinates is [var first, .., var last] && last < first;

    /// <summary>An array turned so that x is fastest and coordinates rise; or null unless its names show which way.</summary>
    public static FileArray? Placed(Request request, string format, Dimension[] stored, int[] counts, double[] values)
    {
        int[] order =
        [
            .. Enumerable.Range(0, stored.Length).Where(axis => stored[axis].Axis != Axis.Z || counts[axis] > 1)
                .OrderBy(axis => stored[axis].Axis),
        ];
        var axes = Array.ConvertAll(order, axis => stored[axis]);
        if (axes is not [{ Axis: Axis.X }, { Axis: Axis.Y }, .. [] or [{ Axis: Axis.Z }]])
            return null;
        foreach (var axis in order.Where(axis => stored[axis].Falls))
            values = Reordering.Reversed(values, counts, axis);
        if (!order.SequenceEqual(order.Order()))
            values = Reordering.Permuted(values, counts, order);
        var field = FileArray.FromArray(request, format, Array.ConvertAll(order, axis => counts[axis]), values);
        var widths = Widths(request, axes, field.Shape);
        return field with { Widths = () => widths };
    }

    private static double[][]? Widths(Request request, Dimension[] axes, int[] shape)
    {
        if (axes.Length < shape.Length || Array.TrueForAll(axes, axis => axis.Coordinates is null))
            return null;
        var centres = shape.Select((count, axis) => axes[axis].Centres(count)).ToArray();
        if (Array.IndexOf(centres, null) is >= 0 and var unknown)
        {
            request.WarnOfWidths($"its axis {Faults.Quote(axes[unknown].Name)} gives no lengths, so cells are square");
            return null;
        }
        if (axes.Select(axis => axis.Unit).OfType<string>().Distinct().ToArray() is [var one, var other, ..])
            request.WarnOfWidths($"its axes are in {Faults.Quote(one)} and {Faults.Quote(other)}", "If these differ, give");
        if (!Array.TrueForAll(centres, line => line!.IsEven))
            CellCentres.WarnOfUnevenness(request);
        return Array.ConvertAll(centres, line => line!.Widths(ofOnlyCell: 1));
    }

    private CellCentres? Centres(int count)
    {
        if (Coordinates is not [_, _, ..] || !Coordinates.All(double.IsFinite) || !IsLength)
            return null;
        double[] rising = Falls ? [.. Enumerable.Reverse(Coordinates)] : Coordinates;
        if (rising.Length != count || rising.Skip(1).Where((centre, n) => centre <= rising[n]).Any())
            return null;

        // Every cell is stored, so a wide gap is a wide cell and not a plane left out.
        return CellCentres.Of(rising) is { IsEven: true } even && even.Places.Length == count ? even : new(rising, IsEven: false);
    }

    private bool IsAmong(string[] names) => names.Contains(Name, StringComparer.OrdinalIgnoreCase);
}
