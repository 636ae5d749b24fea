namespace CemFunctional;

public sealed partial record Marking
{
    /// <summary>A marking chosen at each step. It is also the place for work that all of a step's nodes share.</summary>
    public static Marking ByStep(Func<Step, Marking> marking)
    {
        ThrowIfNull(marking);
        return new(new("marking by step", marking), (step, candidates) =>
        {
            var chosen = marking(step) ?? throw new CemException(
                "marking", Invariant($"Marking.ByStep gave null for step {step.Iteration}. Give a marking."));
            return chosen.Chosen(step, candidates);
        });
    }

    /// <summary>The same rule on another indicator, in place of the dual norm. The error estimate is not affected.</summary>
    /// <param name="indicator">δ for a step and a node. It is called from several threads.</param>
    public Marking By(Func<Step, GridIndex, double> indicator)
    {
        ThrowIfNull(indicator);
        return new(new($"{this} by custom indicator", this, indicator), (step, candidates) =>
        {
            var measured = step.Snapshots.Form.Workers.Map(candidates.Length, n => Measured(indicator, step, candidates[n].Node));
            return Chosen(step, [.. measured]);
        });
    }

    /// <summary>The nodes of this marking, then those of another.</summary>
    public Marking Union(Marking other)
    {
        ThrowIfNull(other);
        return new(
            new($"({this}) and ({other})", this, other),
            (step, candidates) => [.. Chosen(step, candidates), .. other.Chosen(step, candidates)]);
    }

    /// <summary>The same rule among the nodes that pass a test, and no others.</summary>
    public Marking Where(Func<Step, GridIndex, bool> allowed)
    {
        ThrowIfNull(allowed);
        return Among(new("some nodes", allowed), allowed);
    }

    /// <summary>The same rule among the nodes that lie in a region.</summary>
    public Marking Within(Func<Point, bool> region)
    {
        ThrowIfNull(region);
        return Among(new("a region", region), (step, node) => region(step.Coarse.Position(node)));
    }

    /// <summary>The same rule among the nodes that lie on no side, as the paper's counts suggest that it used.</summary>
    /// <remarks>Their hats do not sum to one, so the error stalls where only nodes on the sides could lower it.</remarks>
    public Marking InnerNodes() => Among("inner nodes", (step, node) => step.Coarse.IsInner(node));

    /// <summary>Only the most urgent nodes, so that one function for each keeps the space within a number of unknowns.</summary>
    public Marking CappedAt(int dofs) => new(new(Invariant($"{this} up to {dofs} unknowns"), this), (step, candidates) =>
    {
        var room = Math.Max(dofs, 0) - step.Space.FunctionCount;
        return room > 0 ? Chosen(step, candidates).Take(room) : [];
    });

    private static NodeIndicator Measured(Func<Step, GridIndex, double> indicator, Step step, GridIndex node)
    {
        var value = indicator(step, node);
        CemException.Require(value is >= 0 and < double.PositiveInfinity, "indicator",
            $"The indicator of node {node} at step {step.Iteration} is {value}. Make it finite and not negative.");
        return new(node, value);
    }

    // A custom rule may name nodes that were not among its candidates.
    private Marking Among(Recipe test, Func<Step, GridIndex, bool> allowed) =>
        new(new($"{this} among {test.Description}", this, test), (step, candidates) =>
        {
            var allowedCandidates = candidates.RemoveAll(candidate => !allowed(step, candidate.Node));
            return Chosen(step, allowedCandidates).Where(node => allowed(step, node));
        });
}
