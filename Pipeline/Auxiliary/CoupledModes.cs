namespace CemFunctional;

/// <summary>
/// The modes Nφ = λ·(D·A_c·D)φ of each block. A small λ marks a function that costs its own block little, and costs much once it
/// is glued to the neighbours: just what no block solve can correct.
/// </summary>
internal static class CoupledModes
{
    /// <summary>The constants of each block's floating parts, and then the modes below a threshold.</summary>
    /// <exception cref="CemException">The penalty is too weak, or the contrast is beyond double precision.</exception>
    public static Eigenpairs[] Of(Form form, double threshold)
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
