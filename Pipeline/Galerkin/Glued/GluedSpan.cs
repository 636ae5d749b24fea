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
        Field.Build(Form.Coarse.Whole, spare[0].Values, Form.Workers, (block, copy) => load.On(block).AsSpan().CopyTo(copy));
        return TestedInPlace(spare[0].Values);
    }

    public override double[] TestedInPlace(ArraySegment<double> load)
    {
        Gluing.Copies.Sum(new(load, 1), Form.Workers);
        return TestedAtLeaders(new(load, 1));
    }

    public override Field Combination(double[] coefficients, ArraySegment<double>? into = null)
    {
        var values = into ?? Vectors.Unset(Form.Coarse.Whole.Dofs);
        WriteCombination(coefficients, new(values, 1));
        return new(Form.Coarse.Whole, values);
    }

    /// <summary>Replaces loads that are summed at each node's leader by their Galerkin solutions.</summary>
    public void SolveInPlace(Bundle loads) => WriteCombination(Gram.Solve(TestedAtLeaders(loads), loads.Width), loads);

    // φ·DCCᵀload for each mode.
    private double[] TestedAtLeaders(Bundle loads)
    {
        var tested = new double[Count * loads.Width];
        Form.Workers.For(Form.Coarse.Blocks.Length, n =>
        {
            using var temporary = Store.Temporary();
            var share = new Panel(temporary.Unset(Gluing[n].Count * loads.Width), loads.Width);
            share.Pick(loads.Panel, Gluing[n].Leaders, clearsSource: false);
            share.ScaleRows(Gluing[n].Shares);
            share.WriteProducts(auxiliary.ModeValues(n), OfBlock(n, tested, loads.Width));
        });
        return tested;
    }

    // CCᵀD·Σ coefficient·φ.
    private void WriteCombination(double[] coefficients, Bundle into)
    {
        Form.Workers.For(Form.Coarse.Blocks.Length, n =>
        {
            var sum = Gluing[n].Of(into);
            sum.Values.Clear();
            sum.AddCombinations(auxiliary.ModeValues(n), OfBlock(n, coefficients, into.Width));
            sum.ScaleRows(Gluing[n].Shares);
        });
        Gluing.Copies.Sum(into, Form.Workers);
    }

    private Panel OfBlock(int block, double[] byMode, int width) =>
        new Panel(byMode, width).Slice(auxiliary.FirstMode(block), auxiliary.ModeValues(block).Length);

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
                var size = Vectors.WeightedSquare(form[block].Stiffness.Diagonal, auxiliary.ModeValues(n)[mode]);
                entries.Rows[function] = byBlock[n][mode];
                entries.Scales[function] = UnitEnergyScale(form, byBlock[n][mode].Values[0], size);
                entries.Supports[function] = support;
            }
        });
        return entries;
    }
}
