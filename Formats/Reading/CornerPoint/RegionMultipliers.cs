namespace CemFunctional.Reading;

/// <summary>MULTREGT: a factor on every connection between two regions. A pair's last record stands, in either order.</summary>
internal sealed class RegionMultipliers
{
    // Stands for every region.
    private const int Any = -1;

    private readonly List<(double[] Regions, Dictionary<(int, int), Rule> Rules)> sets = [];

    public RegionMultipliers(IEnumerable<DeckRecord> records, DeckArrays arrays, string usualRegions, DeckOmissions omissions)
    {
        var name = usualRegions;
        foreach (var (order, record) in records.Index())
        {
            if (record[5] is { } letter)
                name = DeckEdits.RegionsNamed(letter)
                    ?? throw record.Fault($"item 6 of MULTREGT names no regions. Give M, F or O.");
            var regions = arrays[name] ?? throw record.Fault($"MULTREGT uses {name}, which the deck does not set. Give it.");
            int Region(int item) => record.Number(item) is >= 0 and var number ? (int)number : Any;
            var (first, second) = (Region(0), Region(1));
            if (first == second && first != Any)
                omissions.NotApplied("MULTREGT within one region");
            if (record.Word(4) is not (null or "ALL" or "NNC" or "NONNC" or "NOAQUNNC"))
                throw record.Fault($"item 5 of MULTREGT is {Faults.Quote(record[4]!)}. Give ALL, NNC, NONNC or NOAQUNNC.");
            if (!sets.Exists(set => set.Regions == regions))
                sets.Add((regions, []));
            var rule = new Rule(order, record.NotNegative(2), record.Word(3) ?? "XYZ", record.Word(4));
            sets.Find(set => set.Regions == regions).Rules[(Math.Min(first, second), Math.Max(first, second))] = rule;
        }
    }

    public double Between(int first, int second, int axis, bool areNeighbours)
    {
        var product = 1.0;
        foreach (var (regions, rules) in sets)
        {
            var (low, high) = ((int)Math.Min(regions[first], regions[second]), (int)Math.Max(regions[first], regions[second]));
            if (low == high)
                continue;
            (int, int)[] pairs = [(low, high), (Any, low), (Any, high), (Any, Any)];
            if (pairs.Select(rules.GetValueOrDefault).MaxBy(rule => rule?.Order ?? -1) is { } last
                && last.Axes.Contains("XYZ"[axis], StringComparison.Ordinal) && last.Kind != (areNeighbours ? "NNC" : "NONNC"))
            {
                product *= last.Factor;
            }
        }

        return product;
    }

    private sealed record Rule(int Order, double Factor, string Axes, string? Kind);
}
