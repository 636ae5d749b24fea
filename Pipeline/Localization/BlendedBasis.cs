namespace CemFunctional;

/// <summary>
/// ψ = Σᵢχᵢ·Bᵢ⁻¹Q and lift = Σᵢχᵢ·Bᵢ⁻¹g, where Bᵢ is B on the layers around node i without the faces of the cut.
/// </summary>
internal static class BlendedBasis
{
    public static Basis Of(AuxiliarySpace auxiliary, int layers)
    {
        var snapshots = auxiliary.Snapshots;
        var coarse = snapshots.Coarse;
        var sideLoads = snapshots.UnitSideLoads();
        var basis = Basis.Zeros(auxiliary, sideLoads, layers);
        var problems = auxiliary.PatchProblems(Cut.Neumann);
        var tick = snapshots.Form.Resources.Start("localization", coarse.Nodes.Length);

        // The hats of nodes with equal parities do not overlap, so those nodes can add to the sums at once, in any order.
        foreach (var parity in coarse.Corners)
        {
            var nodes = Array.FindAll([.. coarse.Nodes], node => node.Parity == parity);
            var patches = Array.ConvertAll(nodes, node => coarse.AroundNode(node, layers - 1));
            problems.ForEach(patches, recur: false, tick, (numbers, factors) =>
            {
                var ownNodes = Array.ConvertAll(numbers, n => nodes[n]);
                AddModes(auxiliary, ownNodes, factors, basis.Functions.Value);
                for (var side = 0; side < sideLoads.Length; side++)
                    AddSide(auxiliary, ownNodes, factors, sideLoads[side], basis.UnitLifts[side]);
            });
        }
        return basis;
    }

    // ψⱼ += χᵢ·Bᵢ⁻¹Qⱼ, for the modes j on each node's patch.
    private static void AddModes(
        AuxiliarySpace auxiliary, GridIndex[] nodes, PatchFactors factors, ImmutableArray<Field> functions)
    {
        var numbers = Array.ConvertAll(factors.Patches, patch => ModeNumbers(auxiliary, patch));
        factors.SolveModes(.., (n, mode, solution) => auxiliary.AddHatProduct(functions[numbers[n][mode]], nodes[n], solution));
    }

    // lift += χᵢ·Bᵢ⁻¹g.
    private static void AddSide(AuxiliarySpace auxiliary, GridIndex[] nodes, PatchFactors factors, Field load, Field lift)
    {
        bool MeetsSide(CoarsePatch patch) => load.Support.Box.Overlaps(patch.Box);
        if (!Array.Exists(factors.Patches, MeetsSide))
            return;
        var solutions = factors.SolveB(load);
        for (var n = 0; n < nodes.Length; n++)
        {
            if (MeetsSide(factors.Patches[n]))
                auxiliary.AddHatProduct(lift, nodes[n], solutions[n]);
        }
    }

    // The numbers among all modes of those on a patch, in the order in which its factor counts them.
    private static List<int> ModeNumbers(AuxiliarySpace auxiliary, CoarsePatch patch)
    {
        var numbers = new List<int>();
        foreach (var block in patch.Box)
            numbers.AddRange(Enumerable.Range(auxiliary.FirstMode(block), auxiliary.ModeCount(block)));
        return numbers;
    }
}
