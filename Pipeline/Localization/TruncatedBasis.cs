namespace CemFunctional;

/// <summary>
/// The paper's basis: ψ = B_K⁻¹Q and lift = Σ_K B_K⁻¹(g on K), where B_K is the principal submatrix on block K and its layers.
/// </summary>
internal static class TruncatedBasis
{
    public static Basis Of(AuxiliarySpace auxiliary, int layers)
    {
        var snapshots = auxiliary.Snapshots;
        var coarse = snapshots.Coarse;
        var sideLoads = snapshots.UnitSideLoads();
        var basis = Basis.Zeros(auxiliary, sideLoads, layers);

        // Fills in a block's functions, and returns its term of each lift.
        Field[] Solve(GridIndex block, PatchFactors factor)
        {
            var first = factor.Patches[0].Blocks.TakeWhile(other => other != block).Sum(auxiliary.ModeCount);
            var ownModes = first..(first + auxiliary.ModeCount(block));
            var offset = auxiliary.FirstMode(block) - first;
            factor.SolveModes(ownModes, (_, mode, solution) => basis.Functions.Value[offset + mode].Add(1, solution));
            return Array.ConvertAll(sideLoads, load => load.Support.Contains(block)
                ? factor.SolveB(load.RestrictedTo(coarse.AroundBlock(block)))[0]
                : Field.Zero(coarse));
        }

        var liftTerms = snapshots.Form.Resources.Map("localization", coarse.Blocks.Length, n =>
        {
            var block = coarse.Blocks[n];
            return auxiliary.Patches.With(coarse.AroundBlock(block, layers), recurs: false, factor => Solve(block, factor));
        });
        foreach (var terms in liftTerms)
        {
            for (var side = 0; side < terms.Length; side++)
                basis.UnitLifts[side].Add(1, terms[side]);
        }
        return basis;
    }
}
