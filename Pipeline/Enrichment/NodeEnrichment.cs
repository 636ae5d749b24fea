using LanguageExt;

namespace CemFunctional;

/// <summary>The paper's online step: mark some nodes, add functions for each, and solve in the larger space.</summary>
/// <param name="name">What messages call it.</param>
/// <param name="make">Gives a node's functions.</param>
/// <param name="layers">The layers around a node that they cover.</param>
/// <param name="prepare">Does what all nodes share, while it can still have all threads.</param>
internal sealed class NodeEnrichment(
    string name, Func<Step, GridIndex, IEnumerable<Field>> make, int layers = 0, Action<Step>? prepare = null) : IAdvance
{
    /// <summary>Whether a large coarse system may be iterated on, which leaves a step near its Galerkin solution.</summary>
    public bool MayIterate { get; init; }

    public Footprint Footprint => Footprint.OnNodes(layers) with { Iterates = MayIterate };

    public ImmutableArray<Field> Functions(Step step, IReadOnlyList<GridIndex> nodes)
    {
        prepare?.Invoke(step);
        var byNode = step.Snapshots.Form.Resources.Map("enrichment", nodes.Count, n => Made(step, nodes[n]));
        var functions = byNode.SelectMany(made => made);
        var takesMost = 2 * nodes.Count > step.Coarse.Nodes.Length;
        if (takesMost)
            return [.. functions];
        // A step's ready-made functions share their memory, which a few of them should not keep alive.
        return [.. functions.Select(function => function.CopyOn(function.Support))];
    }

    public Option<Step> Advance(Step step, Marking marking)
    {
        int InGridOrder(GridIndex a, GridIndex b) => step.Coarse.NodeNumber(a) - step.Coarse.NodeNumber(b);
        var marked = marking.Mark(step).Sort(InGridOrder);
        var online = (step.Space.FunctionCount - step.Space.Basis.Count + marked.Length) / (double)step.Coarse.Nodes.Length;
        var need = step.Auxiliary.Need(step.Space.Basis.Localization.Layers);
        (need with { OnlineLayers = layers, OnlineFunctions = online, Iterates = MayIterate }).Require(step.Snapshots);
        var functions = Functions(step, marked);
        if (functions.IsEmpty)
            return Option<Step>.None;
        var space = step.Space.WithFunctions([.. functions], MayIterate);
        var solution = space.SolveFrom(step.Solution, solvedFunctions: step.Space.FunctionCount);
        return new Step(step.History, space, solution, marked);
    }

    private Field[] Made(Step step, GridIndex node)
    {
        var made = make(step, node)?.ToArray();
        if (made is null || Array.IndexOf(made, null) >= 0)
            throw new CemException("enrichment", $"The enrichment '{name}' gave null for node {node}. Give fields, or none.");
        return made;
    }
}
