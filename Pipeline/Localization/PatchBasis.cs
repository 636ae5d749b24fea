namespace CemFunctional;

/// <summary>How solves on patches make a basis.</summary>
/// <param name="Layers">The layers around its block that a function lives on.</param>
/// <param name="Dependence">The layers around its block whose terms a function depends on.</param>
/// <param name="Fill">Does some work, and returns the lift of each of its loads.</param>
internal sealed record PatchRule(int Layers, int Dependence, Func<AuxiliarySpace, PatchWork, Field[]> Fill);

/// <summary>What is wanted of a <see cref="PatchRule"/>.</summary>
/// <param name="Functions">One for each mode.</param>
/// <param name="Owners">The blocks whose functions are zeros, to be filled in. No other function may be written.</param>
/// <param name="Loads">The loads to lift.</param>
/// <param name="Lifted">The blocks on which the lifts must be right.</param>
internal sealed record PatchWork(Field[] Functions, BlockSet Owners, Field[] Loads, BlockSet Lifted)
{
    /// <summary>The lift of one load on all blocks, and no functions.</summary>
    public static PatchWork OfLift(CoarseGrid coarse, Field load) =>
        new(Functions: [], BlockSet.None(coarse), [load], BlockSet.All(coarse));
}

/// <summary>A basis that is made of solves on patches, so that a local change in the rock changes it only nearby.</summary>
internal sealed class PatchBasis : Basis
{
    private readonly AuxiliarySpace modes;
    private readonly PatchRule rule;

    private PatchBasis(AuxiliarySpace modes, PatchRule rule, Field[] functions, Field[] unitLifts)
        : base(Memo.Of<ImmutableArray<Field>>([.. functions]),
            new(modes.Snapshots.Terms, unitLifts, load => Lifted(modes, rule, load)))
    {
        this.modes = modes;
        this.rule = rule;
    }

    public static Basis Of(AuxiliarySpace auxiliary, PatchRule rule)
    {
        var all = BlockSet.All(auxiliary.Snapshots.Coarse);
        var functions = Zeros(auxiliary, rule.Layers, all);
        var unitLifts = rule.Fill(auxiliary, new(functions, all, auxiliary.Snapshots.Form.UnitLoads(), all));
        return new PatchBasis(auxiliary, rule, functions, unitLifts);
    }

    public override Basis? Rebuilt(AuxiliarySpace auxiliary)
    {
        var form = auxiliary.Snapshots.Form;
        if (!form.Fine.Terms.GroundedRows.SequenceEqual(modes.Snapshots.Terms.GroundedRows))
            return null;
        var owners = auxiliary.ChangesFrom(modes).Grown(rule.Dependence);
        var functions = Zeros(auxiliary, rule.Layers, owners);
        foreach (var block in form.Coarse.Blocks.Where(block => !owners.Holds(block)))
            Functions.Value.CopyTo(modes.FirstMode(block), functions, auxiliary.FirstMode(block), modes.ModeCount(block));

        var lifted = owners.Grown(rule.Layers);
        var lifts = rule.Fill(auxiliary, new(functions, owners, form.UnitLoads(), lifted));
        Field Spliced(Field fresh, Field earlier) => Field.Build(fresh.Support, form.Workers,
            (block, values) => (lifted.Holds(block) ? fresh : earlier).On(block).AsSpan().CopyTo(values));
        return new PatchBasis(auxiliary, rule, functions, [.. lifts.Zip(Lifting.UnitLifts, Spliced)]);
    }

    private static Field Lifted(AuxiliarySpace auxiliary, PatchRule rule, Field load) =>
        rule.Fill(auxiliary, PatchWork.OfLift(auxiliary.Snapshots.Coarse, load))[0];

    // A place for each mode. Those of some blocks hold zeros on the block and its layers.
    private static Field[] Zeros(AuxiliarySpace auxiliary, int layers, BlockSet owners)
    {
        var form = auxiliary.Snapshots.Form;
        var (numbers, supports) = (new List<int>(), new List<CoarsePatch>());
        foreach (var block in form.Coarse.Blocks.Where(owners.Holds))
        {
            numbers.AddRange(Enumerable.Range(auxiliary.FirstMode(block), auxiliary.ModeCount(block)));
            supports.AddRange(Enumerable.Repeat(form.Coarse.AroundBlock(block, layers), auxiliary.ModeCount(block)));
        }

        var functions = new Field[auxiliary.Dofs];
        foreach (var (number, zero) in numbers.Zip(Field.Zeros([.. supports], form.Workers)))
            functions[number] = zero;
        return functions;
    }
}
