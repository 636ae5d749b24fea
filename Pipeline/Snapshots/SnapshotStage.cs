using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>The stage from a problem to its fine system.</summary>
public static class SnapshotStage
{
    /// <summary>
    /// Cuts the grid into blocks and builds the interior penalty form and the load on them. A problem with multipliers,
    /// transmissibilities, fixed cells or a velocity gets the two-point scheme instead.
    /// </summary>
    /// <param name="problem">The problem.</param>
    /// <param name="blocks">The number of blocks along each axis; by default chosen for speed.</param>
    /// <param name="penalty">γ in σ = γ·κ̄/(√d·hₙ). 4 is coercive for any medium.</param>
    /// <param name="resources">What this and all later stages may use of the machine.</param>
    /// <exception cref="CemException">
    /// A setting is out of range, the source or a side's value is not finite, or a sealed region is unbalanced.
    /// </exception>
    public static SnapshotSpace Snapshots(
        this Problem problem, IReadOnlyList<int>? blocks = null, double penalty = 4, Resources? resources = null)
    {
        ThrowIfNull(problem);
        return problem.Snapshots(Scheme.DefaultFor(problem, penalty), blocks, resources);
    }

    /// <summary>The same with a scheme of your choice.</summary>
    /// <exception cref="CemException">As above; or the scheme cannot apply the multipliers or fixed cells.</exception>
    [OverloadResolutionPriority(-1)]
    public static SnapshotSpace Snapshots(
        this Problem problem, Scheme scheme, IReadOnlyList<int>? blocks = null, Resources? resources = null)
    {
        ThrowIfNull(problem);
        ThrowIfNull(scheme);
        blocks ??= DefaultBlocks.For(problem.Grid);
        resources ??= new();
        return problem.Grid.Communicator.Together(() => new SnapshotSpace(problem, new(problem, scheme, blocks, resources)));
    }
}
