using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>What a localization makes. Later stages add the members by which a basis chooses how they treat it.</summary>
/// <param name="functions">As a rule one for each mode, in the order of the blocks and then of their modes.</param>
/// <param name="unitLifts">For each outlet, the lift of unit pressure on it alone; or none, if it lifts all data at once.</param>
/// <param name="liftOf">Makes the lift of any other load g in the same way.</param>
internal partial class Basis(Memo<ImmutableArray<Field>> functions, Field[] unitLifts, Func<Field, Field> liftOf)
{
    // Such lifts take solves, which many sources with one set of data should not repeat.
    private readonly ConditionalWeakTable<Datum, double[]> otherLifts = [];

    public Memo<ImmutableArray<Field>> Functions => functions;

    public Field[] UnitLifts => unitLifts;

    public Func<Field, Field> LiftOf => liftOf;

    /// <summary>The rock that the functions were made for, if they have been kept for another.</summary>
    public virtual Medium? KeptFrom => null;

    /// <summary>The lift of the problem's data at the nodes, relative to the datum.</summary>
    public virtual double[] Lift(SnapshotSpace snapshots)
    {
        var (layout, datum) = (snapshots.Form.Fine.Layout, snapshots.Datum);
        var lift = Vectors.Zeros(layout.Nodes.Count);
        bool HasUnitLift(Outlet outlet) => unitLifts is not [] && datum.IsUniform(outlet);
        foreach (var (outlet, unitLift) in snapshots.Form.Fine.Conditions.Outlets.Zip(unitLifts))
        {
            if (HasUnitLift(outlet))
                Vectors.AddProduct(lift, datum.Spread(outlet), layout.ToVector(unitLift));
        }

        Vectors.AddMultiple(lift, 1,
            otherLifts.GetValue(datum, _ => datum.LoadWithout(HasUnitLift) is { } load ? layout.ToVector(liftOf(load)) : []));
        return lift;
    }

    /// <summary>The basis for rebuilt modes, if it can be had from this one for less than a fresh build.</summary>
    public virtual Basis? Rebuilt(AuxiliarySpace auxiliary) => null;
}
