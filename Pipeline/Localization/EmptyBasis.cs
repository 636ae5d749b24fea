namespace CemFunctional;

/// <summary>The basis of no modes. Its lift takes the sides' pressures at their own nodes.</summary>
internal sealed partial class EmptyBasis() : Basis(Memo.Of<ImmutableArray<Field>>([]), unitLifts: [])
{
    public static EmptyBasis Of(AuxiliarySpace auxiliary)
    {
        auxiliary.Snapshots.Form.Resources.Start("localization", 0);
        return new();
    }

    // A node on several sides takes the mean of their pressures that has the least penalty.
    public override double[] Lift(SnapshotSpace snapshots)
    {
        var fine = snapshots.Form.Fine;
        var lift = Vectors.Zeros(fine.Nodes.Count);
        var datum = snapshots.Datum;
        var sides = snapshots.Problem.PressureSides;
        bool StartsDrop(Side side) =>
            !side.IsUpper() && sides.Contains(side.Opposite()) && datum.PressureOn(side) != datum.PressureOn(side.Opposite());
        foreach (var side in sides.Where(StartsDrop).Take(1))
            Interpolate(lift, fine, datum, side);
        var totals = new Dictionary<int, double>();
        foreach (var (node, side, weight) in fine.SideTerms)
        {
            var total = totals[node] = totals.GetValueOrDefault(node) + weight;
            lift[node] += weight / total * (datum.AboveDatum(side, node) - lift[node]);
        }
        return lift;
    }

    // Spreads a drop evenly over the cells of the regions that it crosses. Within one cell it would have far more energy.
    private static void Interpolate(double[] lift, FineSystem fine, Datum datum, Side lower)
    {
        var (nodes, regions, axis, upper) = (fine.Nodes, fine.Regions, lower.Normal(), lower.Opposite());
        var cellsBelow = new double[nodes.Lattice[axis]];
        for (var plane = 1; plane < cellsBelow.Length; plane++)
            cellsBelow[plane] = cellsBelow[plane - 1] + (fine.Layout.CellAbove(axis, plane - 1) < 0 ? 0 : 1);
        var slope = (datum.PressureOn(upper) - datum.PressureOn(lower)) / Math.Max(1, cellsBelow[^1]);
        var stride = nodes.Lattice.Stride(axis);
        nodes.For(run =>
        {
            for (int node = run.Start.Value, place = nodes.PlaceOf(node); node < run.End.Value; node++, place++)
            {
                place = nodes.NextPlace(place);
                if (regions.Touches(regions[node], lower) && regions.Touches(regions[node], upper))
                    lift[node] = datum.AboveDatum(lower, node) + slope * cellsBelow[place / stride % cellsBelow.Length];
            }
        });
    }
}
