namespace CemFunctional;

/// <summary>The basis functions and lifts while they are summed from patch solutions.</summary>
/// <param name="auxiliary">The modes.</param>
/// <param name="functions">For each block, the function of each of its modes.</param>
/// <param name="sideLoads">g for unit pressure on each side.</param>
/// <param name="lifts">The lift of each.</param>
internal sealed class BasisSums(AuxiliarySpace auxiliary, Field[][] functions, Field[] sideLoads, Field[] lifts)
{
    private readonly CoarseGrid coarse = auxiliary.Snapshots.Coarse;
    private readonly Resources resources = auxiliary.Snapshots.Form.Resources;

    /// <summary>
    /// ψ = B_K⁻¹Q and lift = Σ_K B_K⁻¹(g on K), where B_K is the principal submatrix on block K and its layers.
    /// </summary>
    public void AddTruncated(int layers)
    {
        var liftParts = resources.Map("localization", coarse.Blocks.Length, n =>
        {
            var (block, patch) = (coarse.AroundBlock(coarse.Blocks[n]), coarse.AroundBlock(coarse.Blocks[n], layers));
            var first = patch.Blocks.TakeWhile(other => other != coarse.Blocks[n]).Sum(auxiliary.ModeCount);
            return auxiliary.Patches.With(patch, recurs: false, factor =>
            {
                factor.SolveModes(
                    first..(first + functions[n].Length), (_, mode, solution) => functions[n][mode - first].Add(1, solution));
                return Array.ConvertAll(
                    sideLoads, load => Touches(load, block) ? factor.SolveB(load.RestrictedTo(block))[0] : null);
            });
        });
        foreach (var parts in liftParts)
        {
            for (var side = 0; side < lifts.Length; side++)
                lifts[side].Add(1, parts[side] ?? Field.Zero(coarse));
        }
    }

    /// <summary>
    /// ψ = Σᵢχᵢ·Bᵢ⁻¹Q and lift = Σᵢχᵢ·Bᵢ⁻¹g, where Bᵢ is B on the layers around node i without the faces of the cut.
    /// </summary>
    public void AddBlended(int layers)
    {
        var problems = auxiliary.PatchProblems(Cut.Free);
        var tick = resources.Start("localization", coarse.Nodes.Length);
        // The hats of nodes with equal parities do not overlap, so those nodes can add to the sums at once, in any order.
        foreach (var parity in coarse.Corners)
        {
            var nodes = Array.FindAll([.. coarse.Nodes], node => new GridIndex(node.X % 2, node.Y % 2, node.Z % 2) == parity);
            var patches = Array.ConvertAll(nodes, node => coarse.AroundNode(node, layers - 1));
            problems.ForEach(patches, recur: false, tick, (group, factors) =>
                Blend(Array.ConvertAll(group, n => nodes[n]), Array.ConvertAll(group, n => patches[n]), factors));
        }
    }

    private static bool Touches(Field load, CoarsePatch patch) => load.Support.Box.Overlaps(patch.Box);

    private void Blend(GridIndex[] nodes, CoarsePatch[] patches, PatchFactors factors)
    {
        var own = Array.ConvertAll(patches, FunctionsOn);
        factors.SolveModes(.., (n, mode, solution) => auxiliary.AddHatProduct(own[n][mode], nodes[n], solution));
        for (var side = 0; side < lifts.Length; side++)
        {
            var load = sideLoads[side];
            var solutions = Array.Exists(patches, patch => Touches(load, patch)) ? factors.SolveB(load) : [];
            for (var n = 0; n < solutions.Length; n++)
            {
                if (Touches(load, patches[n]))
                    auxiliary.AddHatProduct(lifts[side], nodes[n], solutions[n]);
            }
        }
    }

    // The functions of a patch's modes, in the order in which its factor counts them.
    private List<Field> FunctionsOn(CoarsePatch patch)
    {
        var own = new List<Field>();
        foreach (var block in patch.Box)
            own.AddRange(functions[coarse.Number(block)]);
        return own;
    }
}
