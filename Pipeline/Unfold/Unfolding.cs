using System.Runtime.CompilerServices;
using LanguageExt;

namespace CemFunctional;

/// <summary>Joins the stages: solve, estimate, mark, enrich, and again.</summary>
public static class Unfolding
{
    // A rule that changes by step may add nothing for this many steps, and then go on.
    private const int LongestPause = 25;

    /// <summary>
    /// This step and those that follow it, each computed when it is asked for. They end at round-off, or when nothing is left to
    /// add.
    /// </summary>
    /// <remarks>A step that adds nothing counts in <see cref="Step.Iteration"/> and is passed over, up to 25 in a row.</remarks>
    /// <param name="step">Where to start. It is shared, not computed again.</param>
    /// <param name="marking">Which nodes to enrich; by default all.</param>
    /// <param name="enrichment">What to add for each; by default the paper's function, with no layers.</param>
    public static IEnumerable<Step> Unfold(this Step step, Marking? marking = null, Enrichment? enrichment = null)
    {
        ThrowIfNull(step);
        return step.MeasuredBy(enrichment?.Indicator).Unfold(current => NextAfterPause(current, marking, enrichment));
    }

    /// <summary>
    /// This step and those that a rule of your own makes of it, until the rule gives none or they reach round-off.
    /// </summary>
    [OverloadResolutionPriority(-1)]
    public static IEnumerable<Step> Unfold(this Step step, Func<Step, Option<Step>> next)
    {
        ThrowIfNull(step);
        ThrowIfNull(next);
        return List.unfold(new Position(step, next), position => position.Next()).Select(position => position.Step);
    }

    /// <summary>The Galerkin solution in a space, as step 0, and the steps that follow it.</summary>
    /// <inheritdoc cref="Unfold(Step, Marking?, Enrichment?)"/>
    public static IEnumerable<Step> Unfold(this GalerkinSpace space, Marking? marking = null, Enrichment? enrichment = null)
    {
        ThrowIfNull(space);
        return Once(space).SelectMany(start => start.Start().Unfold(marking, enrichment));
    }

    /// <summary>The offline solution in a basis, as step 0, and the steps that follow it.</summary>
    /// <inheritdoc cref="Unfold(Step, Marking?, Enrichment?)"/>
    public static IEnumerable<Step> Unfold(this LocalizedBasis basis, Marking? marking = null, Enrichment? enrichment = null)
    {
        ThrowIfNull(basis);
        return Once(basis).SelectMany(start => start.Galerkin().Unfold(marking, enrichment));
    }

    /// <summary>This step and those that follow it, with every node marked or with an enrichment that takes no marking.</summary>
    [OverloadResolutionPriority(-1)]
    public static IEnumerable<Step> Unfold(this Step step, Enrichment enrichment)
    {
        ThrowIfNull(enrichment);
        return step.Unfold(null, enrichment);
    }

    /// <summary>The same from the Galerkin solution in a space.</summary>
    [OverloadResolutionPriority(-1)]
    public static IEnumerable<Step> Unfold(this GalerkinSpace space, Enrichment enrichment)
    {
        ThrowIfNull(space);
        ThrowIfNull(enrichment);
        return space.Unfold(null, enrichment);
    }

    /// <summary>The same from the offline solution in a basis.</summary>
    [OverloadResolutionPriority(-1)]
    public static IEnumerable<Step> Unfold(this LocalizedBasis basis, Enrichment enrichment)
    {
        ThrowIfNull(basis);
        ThrowIfNull(enrichment);
        return basis.Unfold(null, enrichment);
    }

    /// <summary>
    /// The same with no offline space, as suits <see cref="Enrichment.Sweep"/>. Step 0 only takes the sides' values.
    /// </summary>
    public static IEnumerable<Step> Unfold(this SnapshotSpace snapshots, Enrichment enrichment)
    {
        ThrowIfNull(snapshots);
        ThrowIfNull(enrichment);
        return snapshots.Auxiliary(Modes.None).Localize(Localization.Glued).Unfold(null, enrichment);
    }

    /// <summary>Step 0: the Galerkin solution in a space.</summary>
    /// <exception cref="CemException">The penalty is too weak.</exception>
    public static Step Start(this GalerkinSpace space)
    {
        ThrowIfNull(space);
        return new([], space, space.Solve(), []);
    }

    /// <summary>
    /// Step 0 at any pressure, such as that of a like problem, from which <see cref="Enrichment.Sweep"/> goes on.
    /// </summary>
    /// <exception cref="CemException">The pressure is not finite, or belongs to other blocks.</exception>
    public static Step Start(this SnapshotSpace snapshots, Field pressure)
    {
        ThrowIfNull(snapshots);
        ThrowIfNull(pressure);
        CemException.Require(pressure.IsFinite, "pressure", $"The pressure is not finite. Look for a division by zero.");
        var space = snapshots.Auxiliary(Modes.None).Localize(Localization.Glued).Galerkin();
        return new([], space, Solution.Of(snapshots, pressure - snapshots.Offset.Values), []);
    }

    /// <summary>The next step, solved in any space for the same problem and blocks, such as one with more modes.</summary>
    /// <exception cref="CemException">The space belongs to another problem, or to other blocks.</exception>
    [OverloadResolutionPriority(-1)]
    public static Step Next(this Step step, GalerkinSpace space)
    {
        ThrowIfNull(step);
        ThrowIfNull(space);
        return new(step.History, space, SolvedIn(space, step), []);
    }

    /// <summary>The same step, with its count and history, solved again in another space, such as a smaller one.</summary>
    /// <inheritdoc cref="Next(Step, GalerkinSpace)" path="/exception"/>
    public static Step WithSpace(this Step step, GalerkinSpace space)
    {
        ThrowIfNull(step);
        ThrowIfNull(space);
        return new(step.Earlier, space, SolvedIn(space, step), step.Marked);
    }

    /// <summary>The next step, or none if the strategy adds no function.</summary>
    /// <inheritdoc cref="Unfold(Step, Marking?, Enrichment?)"/>
    public static Option<Step> Next(this Step step, Marking? marking = null, Enrichment? enrichment = null)
    {
        ThrowIfNull(step);
        step.Snapshots.Form.ThrowIfCancelled();
        marking ??= Marking.Uniform;
        enrichment ??= Enrichment.Residual();
        enrichment.Rule.RequireFit(marking);
        return enrichment.Advance(step, marking);
    }

    /// <summary>
    /// Solves a problem by <see cref="Method.For(Problem)"/>, until the relative energy error is within a tolerance.
    /// </summary>
    /// <remarks>The scheme is that of <c>Snapshots()</c>, so give <see cref="Scheme.TwoPoint"/> for a pore image.</remarks>
    /// <exception cref="CemException">The problem cannot be solved as given, or not in this machine's memory.</exception>
    public static RunOutcome Solve(this Problem problem, double tolerance = 1e-4, Resources? resources = null)
    {
        ThrowIfNull(problem);
        return problem.Solve(Scheme.For(problem.Rock, problem, Scheme.Dg()), tolerance, resources);
    }

    /// <summary>The same with a scheme of your choice.</summary>
    /// <exception cref="CemException">The problem cannot be solved as given, or not in this machine's memory.</exception>
    [OverloadResolutionPriority(-1)]
    public static RunOutcome Solve(this Problem problem, Scheme scheme, double tolerance = 1e-4, Resources? resources = null)
    {
        ThrowIfNull(problem);
        ThrowIfNull(scheme);
        var method = Method.For(problem.Rock, problem, scheme) with { Resources = resources ?? new() };
        return (method with { Stopping = new() { Tolerance = tolerance } }).Run(problem);
    }

    private static Option<Step> NextAfterPause(Step step, Marking? marking, Enrichment? enrichment)
    {
        var next = step.Next(marking, enrichment);
        for (var pause = 0; pause < LongestPause && next.IsNone; pause++)
        {
            step = step with { Earlier = step.History };
            next = step.Next(marking, enrichment);
        }
        return next;
    }

    private static Solution SolvedIn(GalerkinSpace space, Step step)
    {
        step.Snapshots.RequireSameProblem(space.Snapshots, "space");
        return space.Solve();
    }

    // Puts the work off until the first step is asked for.
    private static T[] Once<T>(T start) => [start];
}
