namespace CemFunctional.Reading;

/// <summary>The centres of a grid's cells along one axis, rising.</summary>
internal sealed record CellCentres(double[] Places, bool IsEven)
{
    // Room for coordinates that were rounded in print, as a share of the distance between centres.
    private const double Rounding = 0.02;

    public static CellCentres Of(double[] coordinates)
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

    public static void WarnOfUnevenness(Request request) =>
        request.Warn($"its points are unevenly spaced, so the cells' faces are put halfway between them.");

    public int Nearest(double coordinate)
    {
        var found = Array.BinarySearch(Places, coordinate);
        var above = Math.Min(found >= 0 ? found : ~found, Places.Length - 1);
        return above > 0 && coordinate - Places[above - 1] < Places[above] - coordinate ? above - 1 : above;
    }

    public double[] Widths(double ofOnlyCell)
    {
        double Width(int cell)
        {
            var before = IsEven ? 0 : Math.Max(cell - 1, 0);
            var after = Math.Min(IsEven ? int.MaxValue : cell + 1, Places.Length - 1);
            return (Places[after] - Places[before]) / (after - before);
        }

        return Places is [_] ? [ofOnlyCell] : [.. Enumerable.Range(0, Places.Length).Select(Width)];
    }
}
