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

    public override double[] Tested(Field load) => Tested(load.OnWhole().Values, Gluing.Form.Workers, atLeaders: false);

    /// <summary>φ·DCCᵀload for each mode. The load may already be summed at each node's leader.</summary>
    public double[] Tested(ArraySegment<double> load, Workers workers, bool atLeaders)
    {
        var tested = new double[Count];
        workers.For(Form.Coarse.Blocks.Length, n =>
        {
            var block = Gluing[n];
            using var panels = new Panels(block.Count, 1);
            var share = panels.Unset().Values;
            if (atLeaders)
            {
                Vectors.Gather(share, load, block.Leaders);
                block.MultiplyByShares(share);
            }
            else
            {
                block.WriteShareOf(load, share);
            }
            var function = auxiliary.FirstMode(n);
            foreach (var mode in auxiliary.ModeValues(n))
                tested[function++] = Vectors.Dot(mode, share);
        });
        return tested;
    }

    public override Field Combination(double[] coefficients) => Combination(coefficients, Vectors.Unset(Form.Coarse.Whole.Dofs));

    /// <summary>CCᵀD·Σ coefficient·φ, written into a vector of all unknowns.</summary>
    public Field Combination(double[] coefficients, double[] into)
    {
        Form.Workers.For(Form.Coarse.Blocks.Length, n =>
        {
            var sum = Gluing[n].Of(into).AsSpan();
            sum.Clear();
            var function = auxiliary.FirstMode(n);
            foreach (var mode in auxiliary.ModeValues(n))
                Vectors.AddMultiple(sum, coefficients[function++], mode);
            Gluing[n].MultiplyByShares(sum);
        });
        Gluing.Copies.Sum(into, Form.Workers);
        return new(Form.Coarse.Whole, into);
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
