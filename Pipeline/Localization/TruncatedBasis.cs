namespace CemFunctional;

/// <summary>
/// The paper's basis: ψ = B_K⁻¹Q and lift = Σ_K B_K⁻¹(g on K), where B_K is the principal submatrix on block K and its layers.
/// </summary>
internal static class TruncatedBasis
{
    // A principal submatrix has the faces to one more layer.
    public static Basis Of(AuxiliarySpace auxiliary, int layers) =>
        PatchBasis.Of(auxiliary, new(layers, Dependence: layers + 1, (modes, work) => Solve(modes, layers, work)));

    private static Field[] Solve(AuxiliarySpace auxiliary, int layers, PatchWork work)
    {
        var coarse = auxiliary.Snapshots.Coarse;
        var (functions, owners, loads, lifted) = work;
        bool HasWork(GridIndex block) => owners.Holds(block)
            || (lifted.Meets(coarse.AroundBlock(block, layers).Box)
                && !Array.TrueForAll(loads, load => load.VanishesOn(Box.At(block))));
        var blocks = Array.FindAll([.. coarse.Blocks], HasWork);

        // Returns the block's term of each lift.
        Field[] OnPatch(GridIndex block, PatchFactors factor)
        {
            var first = factor.Patches[0].Blocks.TakeWhile(other => other != block).Sum(auxiliary.ModeCount);
            var ownModes = first..(first + (owners.Holds(block) ? auxiliary.ModeCount(block) : 0));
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
