namespace CemFunctional;

/// <summary>ψ = CCᵀDφ and lift = CCᵀD·N⁻¹g. They reach one cell beyond their blocks, and take no patch solve.</summary>
/// <remarks>As fields the functions would fill 3^d blocks each, so they are written out only when asked for.</remarks>
internal sealed partial class GluedBasis(AuxiliarySpace auxiliary) : Basis(new(() => WrittenOut(auxiliary)), Lifts(auxiliary))
{
    private static Field[] Lifts(AuxiliarySpace auxiliary)
    {
        var snapshots = auxiliary.Snapshots;
        var sideLoads = snapshots.UnitSideLoads();
        return snapshots.Form.Resources.Map("localization", sideLoads.Length, side => Lift(snapshots.Form, sideLoads[side]));
    }

    private static ImmutableArray<Field> WrittenOut(AuxiliarySpace auxiliary)
    {
        var form = auxiliary.Snapshots.Form;
        Field[] modes = [.. form.Coarse.Blocks.SelectMany(block => auxiliary.Eigenfunctions(block))];
        return [.. form.Workers.Map(modes.Length, n => form.Gluing.Glued(modes[n]))];
    }

    private static Field Lift(Form form, Field sideLoad)
    {
        var gluing = form.Gluing;
        var solved = sideLoad.CopyOn(sideLoad.Support);
        foreach (var block in solved.Support.Box)
        {
            if (!LatticeFactor.SolveOnce(gluing[block].Neumann, gluing[block].Pins, [solved.On(block)]))
                throw form.NotCoercive();
        }
        return gluing.Glued(solved);
    }
}
