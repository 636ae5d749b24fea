namespace CemFunctional;

/// <summary>
/// ψ = Σᵢχᵢ·Bᵢ⁻¹Q and lift = Σᵢχᵢ·Bᵢ⁻¹g, where Bᵢ is B on the layers around node i without the faces of the cut.
/// </summary>
internal static class BlendedBasis
{
    public static Basis Of(AuxiliarySpace auxiliary, int layers)
    {
        var functions = Basis.Zeros(auxiliary, layers);
        var unitLifts = Blend(auxiliary, layers, functions, auxiliary.Snapshots.Form.UnitLoads());
        return new(Memo.Of(functions), unitLifts, load => Blend(auxiliary, layers, functions: [], [load])[0]);
    }

    // Fills in the functions, if there are any, and returns the lifts of some loads.
    private static Field[] Blend(AuxiliarySpace auxiliary, int layers, ImmutableArray<Field> functions, Field[] loads)
    {
        var coarse = auxiliary.Snapshots.Coarse;
        var lifts = Array.ConvertAll(loads, load => new Field(load.Support.Grown(layers)));
        var problems = auxiliary.PatchProblems(Cut.Neumann);
        CoarsePatch PatchOf(GridIndex node) => coarse.AroundNode(node, layers - 1);
        bool HasWork(GridIndex node) =>
            !functions.IsEmpty || !Array.TrueForAll(loads, load => load.VanishesOn(PatchOf(node).Box));
        var all = Array.FindAll([.. coarse.Nodes], HasWork);
        var tick = auxiliary.Snapshots.Form.Resources.Start("localization", all.Length);

        // The hats of nodes with equal parities do not overlap, so those nodes can add to the sums at once, in any order.
        foreach (var parity in coarse.Corners)
        {
            var nodes = Array.FindAll(all, node => node.Parity == parity);
            problems.ForEach(Array.ConvertAll(nodes, PatchOf), recur: false, tick, (numbers, factors) =>
            {
                var ownNodes = Array.ConvertAll(numbers, n => nodes[n]);
                if (!functions.IsEmpty)
                    AddModes(auxiliary, ownNodes, factors, functions);
                for (var n = 0; n < loads.Length; n++)
                    AddLoad(auxiliary, ownNodes, factors, loads[n], lifts[n]);
            });
        }

        return lifts;
    }

    // ψⱼ += χᵢ·Bᵢ⁻¹Qⱼ, for the modes j on each node's patch.
    private static void AddModes(
        AuxiliarySpace auxiliary, GridIndex[] nodes, PatchFactors factors, ImmutableArray<Field> functions)
    {
        var numbers = Array.ConvertAll(factors.Patches, patch => ModeNumbers(auxiliary, patch));
        factors.SolveModes(.., (n, mode, solution) => auxiliary.AddHatProduct(functions[numbers[n][mode]], nodes[n], solution));
    }

    // lift += χᵢ·Bᵢ⁻¹g.
    private static void AddLoad(AuxiliarySpace auxiliary, GridIndex[] nodes, PatchFactors factors, Field load, Field lift)
    {
        bool MeetsLoad(CoarsePatch patch) => !load.VanishesOn(patch.Box);
        if (!Array.Exists(factors.Patches, MeetsLoad))
            return;
        var solutions = factors.SolveB(load);
        for (var n = 0; n < nodes.Length; n++)
        {
            if (MeetsLoad(factors.Patches[n]))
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
