namespace CemFunctional;

/// <summary>
/// The paper's basis: ψ = B_K⁻¹Q and lift = Σ_K B_K⁻¹(g on K), where B_K is the principal submatrix on block K and its layers.
/// </summary>
internal static class TruncatedBasis
{
    public static Basis Of(AuxiliarySpace auxiliary, int layers)
    {
        var functions = Basis.Zeros(auxiliary, layers);
        var unitLifts = Solve(auxiliary, layers, functions, auxiliary.Snapshots.Form.UnitLoads());
        return new(Memo.Of(functions), unitLifts, load => Solve(auxiliary, layers, functions: [], [load])[0]);
    }

    // Fills in the functions, if there are any, and returns the lifts of some loads.
    private static Field[] Solve(AuxiliarySpace auxiliary, int layers, ImmutableArray<Field> functions, Field[] loads)
    {
        var coarse = auxiliary.Snapshots.Coarse;
        bool HasWork(GridIndex block) => !functions.IsEmpty || !Array.TrueForAll(loads, load => load.VanishesOn(Box.At(block)));
        var blocks = Array.FindAll([.. coarse.Blocks], HasWork);

        // Returns the block's term of each lift.
        Field[] OnPatch(GridIndex block, PatchFactors factor)
        {
            var first = factor.Patches[0].Blocks.TakeWhile(other => other != block).Sum(auxiliary.ModeCount);
            var ownModes = first..(first + (functions.IsEmpty ? 0 : auxiliary.ModeCount(block)));
            var offset = auxiliary.FirstMode(block) - first;
            factor.SolveModes(ownModes, (_, mode, solution) => functions[offset + mode].Add(1, solution));
            return Array.ConvertAll(loads, load => load.VanishesOn(Box.At(block))
                ? Field.Zero(coarse)
                : factor.SolveB(load.RestrictedTo(coarse.AroundBlock(block)))[0]);
        }

        var liftTerms = auxiliary.Snapshots.Form.Resources.Map("localization", blocks.Length, n =>
            auxiliary.Patches.With(coarse.AroundBlock(blocks[n], layers), recurs: false, factor => OnPatch(blocks[n], factor)));
        var lifts = Array.ConvertAll(loads, load => new Field(load.Support.Grown(layers)));
        foreach (var terms in liftTerms)
        {
            for (var n = 0; n < terms.Length; n++)
                lifts[n].Add(1, terms[n]);
        }

        return lifts;
    }
}
