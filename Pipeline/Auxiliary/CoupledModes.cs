namespace CemFunctional;

/// <summary>
/// The GenEO eigenproblem Nφ = λ·(D·A_c·D)φ of each block. A small λ marks a function that has little energy on its own block,
/// and much once it is extended to the neighbours. No local solve can correct such an error.
/// </summary>
internal sealed class CoupledModes(double threshold) : IEigenproblem
{
    public (Eigenpairs[] Pairs, Memo<BlockModes[]> Weighted) Solve(Form form, Modes modes, Partition partition)
    {
        var pairs = Lowest(form);
        var blocks = form.Coarse.Blocks;
        return (pairs, new(() => form.Workers.Map(blocks.Length, n => Weighted(form, form[blocks[n]], pairs[n], partition))));
    }

    public int ConstantOf(Form form, GridIndex block, int part) => Array.IndexOf(form.Gluing[block].FloatingParts, part);

    public AuxiliarySpace ForSweeps(AuxiliarySpace found) => found;

    // π and B need an s-orthonormal basis of the modes' span.
    private static BlockModes Weighted(Form form, Block block, Eigenpairs pairs, Partition partition)
    {
        var cornerFunctions = partition.On(form.Coarse, block);
        return new(pairs.OrthonormalIn(partition.WeightedMass(form.Coarse, block, cornerFunctions)), cornerFunctions);
    }

    // The constants of each block's floating parts, and then the modes below the threshold.
    private Eigenpairs[] Lowest(Form form)
    {
        var count = form.Coarse.Blocks.Length;
        var tick = form.Resources.Start("auxiliary", count);
        var gluing = form.Gluing;
        if (threshold == 0)
            return form.Workers.Map(count, number => ConstantsAlone(form, gluing[number]));
        var groups = gluing.Groups(Enumerable.Range(0, count));
        var modes = new Eigenpairs[count];
        form.Workers.For(groups.Count, n =>
        {
            using var temporary = Store.Temporary();
            var searches = Array.ConvertAll(groups[n], number => SearchOn(form, gluing[number], temporary));
            var found = Lanczos.Lowest(searches, threshold, form.Workers) ?? throw form.NotCoercive();
            for (var member = 0; member < found.Length; member++)
            {
                modes[groups[n][member]] = found[member];
                tick();
            }
        });
        return modes;
    }

    private static EigenSearch SearchOn(Form form, GluedBlock block, Store store) =>
        new(block.Free, Constants(form, block), block.Held(store), block.Shares);

    private static Eigenpairs ConstantsAlone(Form form, GluedBlock block) =>
        new(new double[block.FloatingParts.Length], Constants(form, block), Duals: [], Next: 0);

    private static double[][] Constants(Form form, GluedBlock block) =>
        Array.ConvertAll(block.FloatingParts, form[form.Coarse.Blocks[block.Number]].Parts.Constant);
}
