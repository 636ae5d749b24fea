using System.Runtime.CompilerServices;
using LanguageExt;

namespace CemFunctional;

/// <summary>Joins the stages: solve, estimate, mark, enrich, and again.</summary>
public static class Unfolding
{
    /// <summary>
    /// This step and those that follow it, each computed when it is asked for. They end when nothing is left to add.
    /// </summary>
    /// <param name="step">Where to start. It is shared, not computed again.</param>
    /// <param name="marking">Which nodes to enrich; by default all.</param>
    /// <param name="enrichment">What to add for each; by default the paper's function, with no layers.</param>
    public static IEnumerable<Step> Unfold(this Step step, Marking? marking = null, Enrichment? enrichment = null) =>
        List.unfold(step, current => current.Next(marking, enrichment));

    /// <summary>The Galerkin solution in a space, as step 0, and the steps that follow it.</summary>
    /// <inheritdoc cref="Unfold(Step, Marking?, Enrichment?)"/>
    public static IEnumerable<Step> Unfold(this GalerkinSpace space, Marking? marking = null, Enrichment? enrichment = null) =>
        Once(space).SelectMany(start => start.Start().Unfold(marking, enrichment));

    /// <summary>The offline solution in a basis, as step 0, and the steps that follow it.</summary>
    /// <inheritdoc cref="Unfold(Step, Marking?, Enrichment?)"/>
    public static IEnumerable<Step> Unfold(this LocalizedBasis basis, Marking? marking = null, Enrichment? enrichment = null) =>
        Once(basis).SelectMany(start => start.Galerkin().Unfold(marking, enrichment));

    /// <summary>This step and those that follow it, with every node marked or with an enrichment that takes no marking.</summary>
    [OverloadResolutionPriority(-1)]
    public static IEnumerable<Step> Unfold(this Step step, Enrichment enrichment) => step.Unfold(null, enrichment);

    /// <summary>The same from the Galerkin solution in a space.</summary>
    [OverloadResolutionPriority(-1)]
    public static IEnumerable<Step> Unfold(this GalerkinSpace space, Enrichment enrichment) => space.Unfold(null, enrichment);

    /// <summary>The same from the offline solution in a basis.</summary>
    [OverloadResolutionPriority(-1)]
    public static IEnumerable<Step> Unfold(this LocalizedBasis basis, Enrichment enrichment) => basis.Unfold(null, enrichment);

    /// <summary>Step 0: the Galerkin solution in a space.</summary>
    /// <exception cref="CemException">The penalty is too weak.</exception>
    public static Step Start(this GalerkinSpace space) => new(0, space, space.Solve(), []);

    /// <summary>The next step, or none if the strategy adds no function.</summary>
    /// <inheritdoc cref="Unfold(Step, Marking?, Enrichment?)"/>
    public static Option<Step> Next(this Step step, Marking? marking = null, Enrichment? enrichment = null)
    {
        step.Snapshots.Form.Workers.ThrowIfCancelled();
        var chosen = (enrichment ?? Enrichment.Residual()).At(step);
        if (chosen != Enrichment.Sweep)
            return Enriched(step, marking ?? Marking.Uniform, chosen);
        CemException.Require(enrichment != Enrichment.Sweep || marking is null || marking == Marking.Uniform, "marking",
            $"A sweep works on the whole grid, so it cannot follow the marking '{marking}'. Leave the marking out.");
        return Swept(step);
    }

    /// <summary>
    /// Solves a problem with every default, until the relative energy error is within a tolerance: adaptively by its estimate, or
    /// above 250,000 cells by sweeps, with proof. Should those make slow progress, it starts again adaptively.
    /// </summary>
    /// <exception cref="CemException">The problem cannot be solved as given, or not in this machine's memory.</exception>
    public static RunOutcome Solve(this Problem problem, double tolerance = 1e-4, Resources? resources = null) =>
        problem.Solve(Scheme.DefaultFor(problem.Medium), tolerance, resources);

    /// <summary>The same with a scheme of your choice.</summary>
    /// <exception cref="CemException">The problem cannot be solved as given, or not in this machine's memory.</exception>
    [OverloadResolutionPriority(-1)]
    public static RunOutcome Solve(this Problem problem, Scheme scheme, double tolerance = 1e-4, Resources? resources = null)
    {
        var route = new Route(problem, scheme, resources ?? new(), Memory.AvailableBytes);
        var stopping = new Stopping { Tolerance = tolerance };
        return SweepRoute.Suits(problem.Grid) ? route.BySweepsIfTheyConverge(stopping) : route.Adaptively(stopping);
    }

    private static Option<Step> Enriched(Step step, Marking marking, Enrichment enrichment)
    {
        int InGridOrder(GridIndex a, GridIndex b) => step.Coarse.NodeNumber(a) - step.Coarse.NodeNumber(b);
        var marked = marking.Mark(step).Sort(InGridOrder);
        var functions = enrichment.Enrich(step, marked);
        if (functions.IsEmpty)
            return Option<Step>.None;
        var space = step.Space.WithFunctions(functions);
        var solution = space.SolveFrom(step.Solution, solvedFunctions: step.Space.FunctionCount);
        return new Step(step.Iteration + 1, space, solution, marked);
    }

    private static Option<Step> Swept(Step step)
    {
        if (step.SweepEstimate == 0)
            return Option<Step>.None;
        var done = step.Snapshots.Form.Resources.Start("galerkin", 1);
        var next = step.Space.WithSweep(step.Solution, step.Sweep);
        done();
        return next is var (space, solution) ? new Step(step.Iteration + 1, space, solution, []) : Option<Step>.None;
    }

    // Puts the work off until the first step is asked for.
    private static T[] Once<T>(T start) => [start];
}
