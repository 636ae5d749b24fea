using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>The stage from a problem to its fine system.</summary>
public static class SnapshotStage
{
    /// <summary>
    /// Cuts the grid into blocks and builds the interior penalty form and the load on them. A problem with multipliers,
    /// transmissibilities, fixed cells, wells or a velocity gets the two-point scheme instead.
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
        return problem.Snapshots(Scheme.For(problem.Rock, problem, Scheme.Dg(penalty)), blocks, resources);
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
        CoarseGrid.RequireFit(problem.Grid, blocks);
        if (blocks.Any(count => count > 1))
            problem.Grid.RequireWhole(Unshared.Blocks);

        // On a shared grid, each rank has its own part of the one block.
        var coarse = new CoarseGrid(problem.Grid.Local, blocks, scheme.Terms.Element);
        resources = (resources ?? new()) with { IsShared = problem.Grid.IsShared };
        return problem.Grid.Communicator.Together(() =>
        {
            var done = resources.Start("snapshots", 1);
            var parts = new Discretization(problem, scheme.Terms, coarse, resources.Workers, earlier: null);
            done();
            return new SnapshotSpace(problem, parts, new(parts.Terms, scheme, resources, earlier: null), givenLoad: null);
        });
    }
}
