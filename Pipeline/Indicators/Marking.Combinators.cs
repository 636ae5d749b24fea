namespace CemFunctional;

public sealed partial record Marking
{
    /// <summary>A marking chosen at each step. It is also the place for work that all of a step's nodes share.</summary>
    public static Marking ByStep(Func<Step, Marking> marking) =>
        new("marking by step", (step, candidates) => marking(step).Chosen(step, candidates));

    /// <summary>The same rule on another indicator, in place of the dual norm. The error estimate is not affected.</summary>
    /// <param name="indicator">δ for a step and a node. It is called from several threads.</param>
    public Marking By(Func<Step, GridIndex, double> indicator) => new($"{this} by custom indicator", (step, candidates) =>
    {
        var measured = step.Snapshots.Form.Workers.Map(candidates.Length, n => Measured(indicator, step, candidates[n].Node));
        return Chosen(step, [.. measured]);
    });

    /// <summary>The nodes of this marking, then those of another.</summary>
    public Marking Union(Marking other) =>
        new($"({this}) and ({other})", (step, candidates) => [.. Chosen(step, candidates), .. other.Chosen(step, candidates)]);

    /// <summary>The same rule among the nodes that pass a test, and no others.</summary>
    public Marking Where(Func<Step, GridIndex, bool> allowed) => Among("some nodes", allowed);

    /// <summary>The same rule among the nodes that lie in a region.</summary>
    public Marking Within(Func<Point, bool> region) => Among("a region", (step, node) => region(step.Coarse.Position(node)));

    /// <summary>The same rule among the nodes that lie on no side, as the paper's counts suggest that it used.</summary>
    /// <remarks>Their hats do not sum to one, so the error stalls where only nodes on the sides could lower it.</remarks>
    public Marking InnerNodes() => Among("inner nodes", (step, node) => step.Coarse.IsInner(node));

    /// <summary>Only the most urgent nodes, so that one function for each keeps the space within a number of unknowns.</summary>
    public Marking CappedAt(int dofs) => new(Invariant($"{this} up to {dofs} unknowns"), (step, candidates) =>
    {
        var room = Math.Max(dofs, 0) - step.Space.FunctionCount;
        return Chosen(step, candidates).Take(room);
    });

    private static NodeIndicator Measured(Func<Step, GridIndex, double> indicator, Step step, GridIndex node)
    {
        var value = indicator(step, node);
        CemException.Require(value is >= 0 and < double.PositiveInfinity, "indicator",
            $"The indicator of node {node} at step {step.Iteration} is {value}. Make it finite and not negative.");
        return new(node, value);
    }

    // A custom rule may name nodes that were not among its candidates.
    private Marking Among(string name, Func<Step, GridIndex, bool> allowed) => new($"{this} among {name}", (step, candidates) =>
    {
        var allowedCandidates = candidates.RemoveAll(candidate => !allowed(step, candidate.Node));
        return Chosen(step, allowedCandidates).Where(node => allowed(step, node));
    });
}
