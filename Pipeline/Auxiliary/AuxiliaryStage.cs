namespace CemFunctional;

/// <summary>The stage from the fine system to each block's lowest modes.</summary>
public static class AuxiliaryStage
{
    /// <summary>Solves ∫κ∇φ·∇w = λ∫κ̃φw on every block, with volume terms only; or the coupled modes' own problem.</summary>
    /// <param name="snapshots">The fine system.</param>
    /// <param name="modes">Which modes to keep; by default those with λ &lt; 0.5.</param>
    /// <param name="partition">The partition of unity, which gives κ̃; by default the hats.</param>
    /// <exception cref="CemException">The partition does not sum to one, or the contrast is beyond double precision.</exception>
    public static AuxiliarySpace Auxiliary(this SnapshotSpace snapshots, Modes? modes = null, Partition? partition = null)
    {
        ThrowIfNull(snapshots);
        modes ??= Modes.Default;
        partition ??= Partition.Hats;
        var form = snapshots.Form;
        var blocks = form.Coarse.Blocks;
        if (modes.CoupledBelow is { } threshold)
        {
            var coupled = CoupledModes.Of(form, threshold);
            BlockModes[] Weigh() => form.Workers.Map(blocks.Length, n => Weighted(form, form[blocks[n]], coupled[n], partition));
            return new(snapshots, modes, partition, coupled, new(Weigh));
        }
        var found = form.Resources.Map("auxiliary", blocks.Length, n => ModesOf(form, form[blocks[n]], modes, partition));
        return new(snapshots, modes, partition, Array.ConvertAll(found, block => block.Pairs), new(() => found));
    }

    // Kφ = λSφ. The modes with λ = 0 are known: the constant of each part.
    private static BlockModes ModesOf(Form form, Block block, Modes modes, Partition partition)
    {
        var cornerFunctions = partition.On(form.Coarse, block);
        var mass = partition.WeightedMass(form.Coarse, block, cornerFunctions);
        double[][] constants = [.. Enumerable.Range(0, block.Parts.Count).Select(block.Parts.Constant)];
        bool Keeps(int number, double eigenvalue) => modes.Keeps(block.Place, number, eigenvalue);
        var pairs = LowestEigenpairs.Of(block.Stiffness, mass, constants, Keeps, form.Resources.Cancellation);
        return new(pairs ?? throw Form.BeyondPrecision(), cornerFunctions);
    }

    // π and B need an s-orthonormal basis of the coupled modes' span.
    private static BlockModes Weighted(Form form, Block block, Eigenpairs coupled, Partition partition)
    {
        var cornerFunctions = partition.On(form.Coarse, block);
        return new(coupled.OrthonormalIn(partition.WeightedMass(form.Coarse, block, cornerFunctions)), cornerFunctions);
    }
}
