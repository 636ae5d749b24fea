namespace CemFunctional;

/// <summary>ψ = CCᵀDφ and lift = CCᵀD·N⁻¹g. They reach one cell beyond their blocks, and take no patch solve.</summary>
/// <remarks>As fields the functions would fill 3^d blocks each, so they are written out only when asked for.</remarks>
internal static class GluedBasis
{
    public static Basis Of(AuxiliarySpace auxiliary)
    {
        var form = auxiliary.Snapshots.Form;
        var loads = form.UnitLoads();
        var unitLifts = form.Resources.Map("localization", loads.Length, n => Lift(form, loads[n]));
        var lifting = new Lifting(form.Fine.Terms, unitLifts, load => Lift(form, load));
        return new(new(() => WrittenOut(auxiliary)), lifting) { Gluing = form.Gluing };
    }

    private static ImmutableArray<Field> WrittenOut(AuxiliarySpace auxiliary)
    {
        var form = auxiliary.Snapshots.Form;
        Field[] modes = [.. form.Coarse.Blocks.SelectMany(block => auxiliary.Eigenfunctions(block))];
        return [.. form.Workers.Map(modes.Length, n => form.Gluing.Glued(modes[n]))];
    }

    private static Field Lift(Form form, Field load)
    {
        var gluing = form.Gluing;
        var solved = load.CopyOn(load.Support);
        foreach (var block in solved.Support.Box)
        {
            if (load.VanishesOn(Box.At(block)))
                continue;
            if (!LatticeFactor.SolveOnce(gluing[block].Neumann, gluing[block].Pins, [solved.On(block)]))
                throw form.NotCoercive();
        }
        return gluing.Glued(solved);
    }
}
