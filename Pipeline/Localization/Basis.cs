namespace CemFunctional;

/// <summary>What a localization makes. Later stages add the members by which a basis chooses how they treat it.</summary>
/// <param name="functions">One for each mode, in the order of the blocks and then of their modes.</param>
/// <param name="unitLifts">For each Dirichlet side, the lift of unit pressure on it alone.</param>
internal partial class Basis(Memo<ImmutableArray<Field>> functions, Field[] unitLifts)
{
    public Memo<ImmutableArray<Field>> Functions => functions;

    public Field[] UnitLifts => unitLifts;

    /// <summary>The lift of the sides' pressures at the nodes, relative to the datum.</summary>
    public virtual double[] Lift(SnapshotSpace snapshots)
    {
        var layout = snapshots.Form.Fine.Layout;
        var lift = Vectors.Zeros(layout.Nodes.Count);
        foreach (var (side, unitLift) in snapshots.Problem.PressureSides.Zip(unitLifts))
            Vectors.AddProduct(lift, snapshots.Datum.AboveDatum(side), layout.ToVector(unitLift));
        return lift;
    }

    /// <summary>Zeros on each mode's block and each side's blocks, and some layers more, for their maker to fill.</summary>
    public static Basis Zeros(AuxiliarySpace auxiliary, Field[] sideLoads, int layers)
    {
        var form = auxiliary.Snapshots.Form;
        var supports = new List<CoarsePatch>();
        foreach (var block in form.Coarse.Blocks)
            supports.AddRange(Enumerable.Repeat(form.Coarse.AroundBlock(block, layers), auxiliary.ModeCount(block)));
        var lifts = Array.ConvertAll(sideLoads, load => new Field(load.Support.Grown(layers)));
        return Written([.. Field.Zeros([.. supports], form.Workers)], lifts);
    }

    public static Basis Written(ImmutableArray<Field> functions, Field[] lifts) => new(Memo.Of(functions), lifts);
}
