namespace CemFunctional;

/// <summary>The stage from the fine system to each block's lowest modes.</summary>
public static class AuxiliaryStage
{
    /// <summary>Solves ∫κ∇φ·∇w = λ∫κ̃φw on every block, with volume terms only.</summary>
    /// <param name="snapshots">The fine system.</param>
    /// <param name="modes">Which modes to keep; by default those with λ &lt; 0.5.</param>
    /// <param name="partition">The partition of unity, which gives κ̃; by default the hats.</param>
    /// <exception cref="CemException">The partition does not sum to one, or the contrast is beyond double precision.</exception>
    public static AuxiliarySpace Auxiliary(this SnapshotSpace snapshots, Modes? modes = null, Partition? partition = null)
    {
        var (form, coarse) = (snapshots.Form, snapshots.Coarse);
        (modes, partition) = (modes ?? Modes.Default, partition ?? Partition.Hats);
        return new(snapshots, modes, partition, form.Resources.Map("auxiliary", coarse.Blocks.Length, n =>
        {
            var block = form[coarse.Blocks[n]];
            var functions = partition.On(coarse, block);
            var mass = Block.Mass(partition.Weight(coarse, block, functions));
            var pairs = LowestEigenpairs.Of(block.Stiffness, mass, Constants(block.Parts),
                (number, eigenvalue) => modes.Keeps(block.Place, number, eigenvalue), form.Resources.Cancellation);
            return new BlockModes(pairs ?? throw Form.BeyondPrecision(), functions);
        }));
    }

    // The modes with λ = 0.
    private static double[][] Constants(Parts parts) =>
        [.. Enumerable.Range(0, parts.Count).Select(own => parts.Spread(part => part == own ? 1.0 : 0, 0))];
}
