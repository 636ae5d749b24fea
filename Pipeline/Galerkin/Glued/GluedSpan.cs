namespace CemFunctional;

/// <summary>The span of a glued basis. Its functions ψ = CCᵀDφ are kept as their modes φ, each on one block.</summary>
internal sealed class GluedSpan : CoarseSpan
{
    private readonly AuxiliarySpace auxiliary;
    private readonly Memo<CoarseSystem> written;

    public GluedSpan(LocalizedBasis basis)
        : base(Deflated(Entries(basis.Auxiliary), basis))
    {
        auxiliary = basis.Auxiliary;
        written = new(() => CoarseSystem.Of(basis));
        Gluing = auxiliary.Snapshots.Form.Gluing;
    }

    public Gluing Gluing { get; }

    public override CoarseSystem Written => written.Value;

    private Form Form => Gluing.Form;

    public override double[] Tested(Field load)
    {
        using var spare = Gluing.Spares.Borrow(1);
        Field.Build(Form.Coarse.Whole, spare.Vectors[0], Form.Workers, (block, copy) => load.On(block).AsSpan().CopyTo(copy));
        return TestedInPlace(spare.Vectors[0]);
    }

    public override double[] TestedInPlace(double[] load)
    {
        Gluing.Copies.Sum(load, Form.Workers);
        return TestedAtLeaders(load);
    }

    /// <summary>φ·DCCᵀload for each mode, for a load that is summed at each node's leader.</summary>
    public double[] TestedAtLeaders(double[] load)
    {
        var tested = new double[Count];
        Form.Workers.For(Form.Coarse.Blocks.Length, n =>
        {
            using var temporary = Store.Temporary();
            var share = temporary.Unset(Gluing[n].Count);
            Vectors.Gather(share, load, Gluing[n].Leaders);
            Gluing[n].MultiplyByShares(share);
            var function = auxiliary.FirstMode(n);
            foreach (var mode in auxiliary.ModeValues(n))
                tested[function++] = Vectors.Dot(mode, share);
        });
        return tested;
    }

    public override Field Combination(double[] coefficients, double[]? into = null)
    {
        var values = into ?? Vectors.Unset(Form.Coarse.Whole.Dofs);
        Form.Workers.For(Form.Coarse.Blocks.Length, n =>
        {
            var sum = Gluing[n].Of(values).AsSpan();
            sum.Clear();
            var function = auxiliary.FirstMode(n);
            foreach (var mode in auxiliary.ModeValues(n))
                Vectors.AddMultiple(sum, coefficients[function++], mode);
            Gluing[n].MultiplyByShares(sum);
        });
        Gluing.Copies.Sum(values, Form.Workers);
        return new(Form.Coarse.Whole, values);
    }

    private static ScaledRows Entries(AuxiliarySpace auxiliary)
    {
        var form = auxiliary.Snapshots.Form;
        var coarse = form.Coarse;
        var byBlock = form.Resources.Map("galerkin", coarse.Blocks.Length, n => GluedRows.Of(auxiliary, n));
        var entries = new ScaledRows(new SparseRow[auxiliary.Dofs], new double[auxiliary.Dofs], new Box[auxiliary.Dofs]);

        // Functions meet if their blocks touch, or have only a block one cell thick between them.
        var reach = GridIndex.From(axis => coarse.Thinnest(axis) == 1 ? 2 : 1);
        form.Workers.For(byBlock.Length, n =>
        {
            var block = coarse.Blocks[n];
            for (var mode = 0; mode < byBlock[n].Length; mode++)
            {
                var function = auxiliary.FirstMode(n) + mode;
                var size = Vectors.WeightedSquare(form[block].Stiffness.Diagonal, auxiliary.ModeValues(n)[mode]);
                entries.Rows[function] = byBlock[n][mode];
                entries.Scales[function] = UnitEnergyScale(form, byBlock[n][mode].Values[0], size);
                entries.Supports[function] = new(block, block.Plus(reach));
            }
        });
        return entries;
    }
}
