namespace CemFunctional;

/// <summary>The basis of no modes. Its lift takes the sides' pressures at their own nodes, and the datum elsewhere.</summary>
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
        var totals = new Dictionary<int, double>();
        foreach (var (node, side, weight) in fine.SideTerms)
        {
            var total = totals[node] = totals.GetValueOrDefault(node) + weight;
            lift[node] += weight / total * (snapshots.Datum.AboveDatum(side, node) - lift[node]);
        }
        return lift;
    }
}
