namespace CemFunctional;

/// <summary>The stage from the modes to their localized basis functions.</summary>
public static class LocalizationStage
{
    /// <summary>Builds one function for each mode, and the lift of the sides' pressures in the same way.</summary>
    /// <param name="auxiliary">The modes.</param>
    /// <param name="localization">How to confine the functions; by default blended, with one layer.</param>
    /// <exception cref="CemException">The penalty is too weak.</exception>
    public static LocalizedBasis Localize(this AuxiliarySpace auxiliary, Localization? localization = null)
    {
        localization ??= Localization.Default;
        var (snapshots, layers) = (auxiliary.Snapshots, localization.Layers);
        // Each load, a column of Q or a side's g, gives one function that lives on the layers around it.
        Field[] loads =
        [
            .. snapshots.Coarse.Blocks.SelectMany(auxiliary.Loads),
            .. snapshots.Problem.PressureSides.Select(snapshots.Form.UnitLoad),
        ];
        var functions = localization.IsBlended ? Blended(auxiliary, loads, layers) : Truncated(auxiliary, loads, layers);
        return new(auxiliary, localization, functions[..auxiliary.Dofs], functions[auxiliary.Dofs..]);
    }

    // ψ = Σ_K B_K⁻¹(load on K), where B_K is the principal submatrix on block K and its layers.
    private static Field[] Truncated(AuxiliarySpace auxiliary, Field[] loads, int layers)
    {
        var (coarse, form) = (auxiliary.Snapshots.Coarse, auxiliary.Snapshots.Form);
        var problems = auxiliary.PatchProblems(Cut.Clamped, keepsPatches: false);
        var solved = form.Resources.Map("localization", coarse.Blocks.Length, n =>
        {
            var block = coarse.AroundBlock(coarse.Blocks[n]);
            var present = Present(auxiliary, loads, block);
            var parts = Array.ConvertAll(present, load => loads[load].RestrictedTo(block));
            return (Loads: present, Solutions: present.Length == 0 ? [] : problems.With(block.Grown(layers), patch => patch.SolveB(parts)));
        });
        var functions = new Field[loads.Length];
        foreach (var (present, solutions) in solved)
        {
            foreach (var (n, load) in present.Index())
            {
                functions[load] = load < auxiliary.Dofs
                    ? solutions[n]
                    : (functions[load] ?? new(loads[load].Support.Grown(layers))).Add(1, solutions[n]);
            }
        }
        return functions;
    }

    // ψ = Σᵢχᵢ·Bᵢ⁻¹load, where Bᵢ is B on the layers around node i without the faces of the cut.
    private static Field[] Blended(AuxiliarySpace auxiliary, Field[] loads, int layers)
    {
        var (coarse, form) = (auxiliary.Snapshots.Coarse, auxiliary.Snapshots.Form);
        var problems = auxiliary.PatchProblems(Cut.Free, keepsPatches: false);
        var tick = form.Resources.Start("localization", coarse.Nodes.Length);
        var functions = form.Workers.Map(loads.Length, load => new Field(loads[load].Support.Grown(layers)));
        // The hats of nodes with equal parities do not overlap, so those nodes can add to the sums at once, in any order.
        foreach (var parity in coarse.Corners)
        {
            var nodes = coarse.Nodes.RemoveAll(node => new GridIndex(node.X % 2, node.Y % 2, node.Z % 2) != parity);
            form.Workers.For(nodes.Length, n =>
            {
                var patch = coarse.AroundNode(nodes[n], layers - 1);
                var present = Present(auxiliary, loads, patch);
                var solutions = problems.With(patch, factor => factor.SolveB(Array.ConvertAll(present, load => loads[load])));
                foreach (var block in coarse.AroundNode(nodes[n]).Box)
                {
                    for (var k = 0; k < present.Length; k++)
                        Vectors.AddProduct(functions[present[k]].On(block), auxiliary.HatOn(nodes[n], block), solutions[k].On(block));
                }
                tick();
            });
        }
        return functions;
    }

    // The loads that are not zero on a patch.
    private static int[] Present(AuxiliarySpace auxiliary, Field[] loads, Patch patch)
    {
        var present = new List<int>();
        foreach (var block in patch.Box)
        {
            for (var mode = auxiliary.FirstMode(block); mode < auxiliary.Dofs && loads[mode].Support.Contains(block); mode++)
                present.Add(mode);
        }
        for (var side = auxiliary.Dofs; side < loads.Length; side++)
        {
            if (loads[side].Support.Box.Overlaps(patch.Box))
                present.Add(side);
        }
        return [.. present];
    }
}
