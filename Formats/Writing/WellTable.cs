namespace CemFunctional.Formats;

/// <summary>The pressure at every well in every case, as CSV after RFC 4180.</summary>
internal static class WellTable
{
    internal static string Text(IEnumerable<string> wells, IEnumerable<(string Name, double[] Pressures)> cases)
    {
        static string Row(string first, IEnumerable<string> rest) => string.Join(',', rest.Prepend(first)) + "\r\n";
        var rows = cases.Select(each => Row(Labels.InCsv(each.Name), each.Pressures.Select(value => Invariant($"{value}"))));
        return Row("case", wells.Select(well => Labels.InCsv($"well {well}"))) + string.Concat(rows);
    }
}
