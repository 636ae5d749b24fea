namespace CemFunctional;

/// <summary>The stage from the fine system to each block's lowest modes.</summary>
public static class AuxiliaryStage
{
    /// <summary>Solves ∫κ∇φ·∇w = λ∫κ̃φw on every block, with no terms of its faces; or the coupled modes' own problem.</summary>
    /// <param name="snapshots">The fine system.</param>
    /// <param name="modes">Which modes to keep; by default those with λ &lt; 0.5.</param>
    /// <param name="partition">The partition of unity, which gives κ̃; by default the hats.</param>
    /// <exception cref="CemException">
    /// The partition does not sum to one, the contrast is beyond double precision, or the memory would not suffice.
    /// </exception>
    public static AuxiliarySpace Auxiliary(this SnapshotSpace snapshots, Modes? modes = null, Partition? partition = null)
    {
        ThrowIfNull(snapshots);
        modes ??= Modes.Default;
        partition ??= Partition.Hats;
        var need = MemoryNeed.Of(snapshots);
        (need with { Modes = modes.Expected(snapshots.Problem.Grid.Dimension, need.Modes), Loads = 1 }).Require(snapshots);
        var (pairs, weighted) = modes.Eigenproblem.Solve(snapshots, modes, partition);
        return new(snapshots, modes, partition, pairs, weighted);
    }
}
