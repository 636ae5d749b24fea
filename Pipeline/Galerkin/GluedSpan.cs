namespace CemFunctional;

/// <summary>The span of a glued basis. Its functions ψ = CCᵀDφ are kept as their modes φ, each on one block.</summary>
internal sealed class GluedSpan : CoarseSpan
{
    private readonly AuxiliarySpace auxiliary;
    private readonly Memo<CoarseSystem> written;

    public GluedSpan(LocalizedBasis basis)
        : base(basis.Auxiliary.Snapshots.Form, Deflated(Entries(basis.Auxiliary), basis))
    {
        auxiliary = basis.Auxiliary;
        written = new(() => CoarseSystem.Of(basis));
    }

    public override CoarseSystem Written => written.Value;

    private Form Form => auxiliary.Snapshots.Form;

    // φ·DCCᵀload for each mode.
    public override double[] Tested(Field load)
    {
        var gluing = Form.Gluing;
        var summed = load.CopyOn(Form.Coarse.Whole).Values;
        gluing.Copies.Sum(summed);
        var tested = new double[Count];
        Form.Workers.For(Form.Coarse.Blocks.Length, n =>
        {
            gluing[n].MultiplyByShares(gluing[n].Of(summed));
            foreach (var (mode, values) in auxiliary.ModeValues(n).Index())
                tested[auxiliary.FirstMode(n) + mode] = Vectors.Dot(values, gluing[n].Of(summed));
        });
        return tested;
    }

    // CCᵀD·Σ coefficient·φ.
    public override Field Combination(double[] coefficients)
    {
        var gluing = Form.Gluing;
        var sum = Field.Build(Form.Coarse.Whole, Form.Workers, (block, own) =>
        {
            var n = gluing[block].Number;
            foreach (var (mode, values) in auxiliary.ModeValues(n).Index())
                Vectors.AddMultiple(own, coefficients[auxiliary.FirstMode(n) + mode], values);
            gluing[n].MultiplyByShares(own);
        });
        gluing.Copies.Sum(sum.Values);
        return sum;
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
            var support = form.Stretched(Box.At(block)).Hull(new(block, block.Plus(reach)));
            for (var mode = 0; mode < byBlock[n].Length; mode++)
            {
                var function = auxiliary.FirstMode(n) + mode;
                var size = Vectors.WeightedSquare(form[block].Matrix.Diagonal, auxiliary.ModeValues(n)[mode]);
                entries.Rows[function] = byBlock[n][mode];
                entries.Scales[function] = UnitEnergyScale(form, byBlock[n][mode].Values[0], size);
                entries.Supports[function] = support;
            }
        });
        return entries;
    }
}
