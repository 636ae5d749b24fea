using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>What a localization makes. Later stages add the members by which a basis chooses how they treat it.</summary>
/// <param name="functions">One for each mode, in the order of the blocks and then of their modes.</param>
/// <param name="unitLifts">For each outlet, the lift of unit pressure on it alone.</param>
/// <param name="liftOf">Makes the lift of any other load g in the same way.</param>
internal partial class Basis(Memo<ImmutableArray<Field>> functions, Field[] unitLifts, Func<Field, Field> liftOf)
{
    // Data that vary take patch solves, which many sources with one set of data should not repeat.
    private readonly ConditionalWeakTable<Datum, double[]> varyingLifts = [];

    public Memo<ImmutableArray<Field>> Functions => functions;

    public Field[] UnitLifts => unitLifts;

    public Func<Field, Field> LiftOf => liftOf;

    /// <summary>The lift of the problem's data at the nodes, relative to the datum.</summary>
    public virtual double[] Lift(SnapshotSpace snapshots)
    {
        var (layout, datum) = (snapshots.Form.Fine.Layout, snapshots.Datum);
        var lift = Vectors.Zeros(layout.Nodes.Count);
        foreach (var (outlet, unitLift) in snapshots.Form.Fine.Conditions.Outlets.Zip(unitLifts))
        {
            if (datum.IsUniform(outlet))
                Vectors.AddProduct(lift, datum.Spread(outlet), layout.ToVector(unitLift));
        }

        Vectors.AddMultiple(lift, 1,
            varyingLifts.GetValue(datum, _ => datum.VaryingLoad() is { } load ? layout.ToVector(liftOf(load)) : []));
        return lift;
    }

    /// <summary>Zeros on each mode's block and some layers more, for their maker to fill.</summary>
    public static ImmutableArray<Field> Zeros(AuxiliarySpace auxiliary, int layers)
    {
        var form = auxiliary.Snapshots.Form;
        var supports = new List<CoarsePatch>();
        foreach (var block in form.Coarse.Blocks)
            supports.AddRange(Enumerable.Repeat(form.Coarse.AroundBlock(block, layers), auxiliary.ModeCount(block)));
        return [.. Field.Zeros([.. supports], form.Workers)];
    }
}
