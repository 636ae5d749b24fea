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

    /// <summary>Step 0: the Galerkin solution in a space.</summary>
    /// <exception cref="CemException">The penalty is too weak.</exception>
    public static Step Start(this GalerkinSpace space) => new(0, space, space.Solve(), []);

    /// <summary>The next step, or none if the strategy adds no function.</summary>
    /// <inheritdoc cref="Unfold(Step, Marking?, Enrichment?)"/>
    public static Option<Step> Next(this Step step, Marking? marking = null, Enrichment? enrichment = null)
    {
        marking ??= Marking.Uniform;
        enrichment ??= Enrichment.Residual();
        step.Snapshots.Form.Workers.ThrowIfCancelled();
        int InGridOrder(GridIndex a, GridIndex b) => step.Coarse.NodeNumber(a) - step.Coarse.NodeNumber(b);
        var marked = marking.Mark(step).Sort(InGridOrder);
        var functions = enrichment.Enrich(step, marked);
        if (functions.IsEmpty)
            return Option<Step>.None;
        var space = step.Space.WithFunctions(functions);
        var solution = space.SolveFrom(step.Solution, solvedFunctions: step.Space.System.Functions.Length);
        return new Step(step.Iteration + 1, space, solution, marked);
    }

    /// <summary>Solves a problem with every default, until the estimated relative energy error is within a tolerance.</summary>
    /// <exception cref="CemException">The problem cannot be solved as given, or not in this machine's memory.</exception>
    public static RunOutcome Solve(this Problem problem, double tolerance = 1e-4, Resources? resources = null)
    {
        var stopping = new Stopping { Tolerance = tolerance };
        resources ??= new();
        var need = new MemoryNeed(problem.Grid, DefaultBlocks.For(problem.Grid)) { Threads = resources.Threads };
        var fitted = need.Fitted(resources, Memory.AvailableBytes);
        return problem.Snapshots(resources: fitted).Auxiliary().Localize().Unfold().Run(stopping);
    }

    // Puts the work off until the first step is asked for.
    private static T[] Once<T>(T start) => [start];
}
