namespace CemFunctional;

/// <summary>
/// ψ = Σᵢχᵢ·Bᵢ⁻¹Q and lift = Σᵢχᵢ·Bᵢ⁻¹g, where Bᵢ is B on the layers around node i without the faces of the cut.
/// </summary>
internal static class BlendedBasis
{
    // A function depends on every node's patch that holds its block.
    public static Basis Of(AuxiliarySpace auxiliary, int layers) =>
        PatchBasis.Of(auxiliary, new(layers, Dependence: 2 * layers - 1, (modes, work) => Blend(modes, layers, work)));

    /// <summary>The lift of a load alone, which suits any functions.</summary>
    public static Field Lift(AuxiliarySpace auxiliary, int layers, Field load) =>
        Blend(auxiliary, layers, PatchWork.OfLift(auxiliary.Snapshots.Coarse, load))[0];

    private static Field[] Blend(AuxiliarySpace auxiliary, int layers, PatchWork work)
    {
        var (coarse, loads) = (auxiliary.Snapshots.Coarse, work.Loads);
        var lifts = Array.ConvertAll(loads, load => new Field(load.Support.Grown(layers)));
        var problems = auxiliary.PatchProblems(Cut.Neumann);
        CoarsePatch PatchOf(GridIndex node) => coarse.AroundNode(node, layers - 1);
        bool HasWork(GridIndex node) => work.Owners.Meets(PatchOf(node).Box)
            || (work.Lifted.Meets(coarse.Around(node)) && !Array.TrueForAll(loads, load => load.VanishesOn(PatchOf(node).Box)));
        var all = Array.FindAll([.. coarse.Nodes], HasWork);
        var tick = auxiliary.Snapshots.Form.Resources.Start("localization", all.Length);

        // The hats of nodes with equal parities do not overlap, so those nodes can add to the sums at once, in any order.
        foreach (var parity in coarse.Corners)
        {
            var nodes = Array.FindAll(all, node => node.Parity == parity);
            problems.ForEach(Array.ConvertAll(nodes, PatchOf), recur: false, tick, (numbers, factors) =>
            {
                var ownNodes = Array.ConvertAll(numbers, n => nodes[n]);
                if (work.Functions is not [])
                    AddModes(auxiliary, ownNodes, factors, work);
                for (var n = 0; n < loads.Length; n++)
                    AddLoad(auxiliary, ownNodes, factors, loads[n], lifts[n]);
            });
        }

        return lifts;
    }

    // ψⱼ += χᵢ·Bᵢ⁻¹Qⱼ, for the modes j on each node's patch.
    private static void AddModes(AuxiliarySpace auxiliary, GridIndex[] nodes, PatchFactors factors, PatchWork work)
    {
        var functions = Array.ConvertAll(factors.Patches, patch => WantedOn(auxiliary, patch, work));
        factors.SolveModes(.., (n, mode, solution) =>
        {
            if (functions[n][mode] is { } function)
                auxiliary.AddHatProduct(function, nodes[n], solution);
        });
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

    // For each mode on a patch, in the order in which its factor counts them, its function if that is to be filled in.
    private static List<Field?> WantedOn(AuxiliarySpace auxiliary, CoarsePatch patch, PatchWork work)
    {
        var functions = new List<Field?>();
        foreach (var block in patch.Box)
        {
            for (var mode = 0; mode < auxiliary.ModeCount(block); mode++)
                functions.Add(work.Owners.Holds(block) ? work.Functions[auxiliary.FirstMode(block) + mode] : null);
        }

        return functions;
    }
}
