using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>The functions and the lift that were made for other rock.</summary>
internal sealed class KeptBasis(LocalizedBasis built) : Basis(built.Made.Functions, unitLifts: [], load => 0 * load)
{
    private readonly ConditionalWeakTable<Datum, double[]> lifts = [];

    public override Medium KeptFrom => built.Auxiliary.Snapshots.Problem.Medium;

    // The load of a side's pressure grows with κ, so only the rock that the lift was made for can lift it.
    public override double[] Lift(SnapshotSpace snapshots) => [.. lifts.GetValue(snapshots.Datum, datum =>
    {
        var original = built.Auxiliary.Snapshots;
        var (before, now) = (original.Problem, snapshots.Problem);
        var hasSameData = before.Boundary == now.Boundary && before.FixedCells.SequenceEqual(now.FixedCells);
        var onOldRock = hasSameData ? original : snapshots.OnRockOf(original);
        var lift = built.Made.Lift(onOldRock);
        Vectors.AddMultiple(lift, 1, snapshots.Form.Fine.Layout.ToVector(onOldRock.Datum.Values - datum.Values));
        return lift;
    })];
}
