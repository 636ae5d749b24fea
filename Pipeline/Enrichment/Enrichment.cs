namespace CemFunctional;

/// <summary>Makes a step's new functions. Whatever they are, the energy error never grows.</summary>
public sealed record Enrichment
{
    private readonly Recipe recipe;
    private readonly Func<Step, GridIndex, IEnumerable<Field>> make;
    private readonly Func<Step, Enrichment>? choose;

    private Enrichment(Recipe recipe, Func<Step, GridIndex, IEnumerable<Field>> make)
    {
        this.recipe = recipe;
        this.make = make;
    }

    private Enrichment(Func<Step, Enrichment> choose)
        : this(new("enrichment by step", choose), (_, _) => []) => this.choose = choose;

    /// <summary>
    /// One function a step, the <see cref="GalerkinSpace.Sweep"/> of the whole residual. It takes no marking and no patch solve,
    /// and however many sweeps follow each other, the space grows by two functions.
    /// </summary>
    public static Enrichment Sweep { get; } = new("sweep", (_, _) => []);

    /// <summary>The indicator's own local solution, A⁻¹r on the blocks around the node.</summary>
    public static Enrichment LocalSolution { get; } =
        new("local solution", (step, node) => [step.Auxiliary.SolveLocal(step.Coarse.AroundNode(node), step.Solution.Residual)]);

    /// <summary>The default: Bβ = χ·r on the blocks around the node alone.</summary>
    public static Enrichment Residual() => Residual(0);

    /// <summary>The paper's: Bβ = χ·r on the blocks around the node and some layers more. The paper uses 3.</summary>
    /// <exception cref="CemException">The layers are negative.</exception>
    public static Enrichment Residual(int layers)
    {
        CemException.Require(layers >= 0, "online-layers", $"An online function cannot have {layers} layers. Give 0 or more.");
        return new(Invariant($"residual, {layers} layers"), (step, node) => [OnlineFunction(step, node, layers)]);
    }

    /// <summary>The paper's, with layers that depend on the step and the node.</summary>
    public static Enrichment Residual(Func<Step, GridIndex, int> layers)
    {
        ThrowIfNull(layers);
        return new(new("residual, varying layers", layers), (step, node) => [OnlineFunction(step, node, layers(step, node))]);
    }

    /// <summary>
    /// Any functions for a step and a node. The rule is called from several threads, for different nodes at once.
    /// </summary>
    public static Enrichment From(Func<Step, GridIndex, IEnumerable<Field>> functions, string name = "custom enrichment")
    {
        ThrowIfNull(functions);
        ThrowIfNull(name);
        return new(new(name, functions), functions);
    }

    /// <summary>An enrichment chosen at each step.</summary>
    public static Enrichment ByStep(Func<Step, Enrichment> enrichment)
    {
        ThrowIfNull(enrichment);
        return new(enrichment);
    }

    /// <summary>The functions that this makes for some nodes of a step, node after node. A sweep makes its one for any.</summary>
    /// <exception cref="CemException">The rule gave null, or asked about a node that does not exist.</exception>
    public ImmutableArray<Field> Enrich(Step step, IReadOnlyList<GridIndex> nodes)
    {
        ThrowIfNull(step);
        ThrowIfNull(nodes);
        if (choose is not null)
            return At(step).Enrich(step, nodes);
        if (this == Sweep)
            return [step.Sweep];
        var byNode = step.Snapshots.Form.Resources.Map("enrichment", nodes.Count, n => Made(step, nodes[n]));
        var functions = byNode.SelectMany(made => made);
        var takesMost = 2 * nodes.Count > step.Coarse.Nodes.Length;
        if (takesMost)
            return [.. functions];
        // A step's ready-made functions share their memory, which a few of them should not keep alive.
        return [.. functions.Select(function => function.CopyOn(function.Support))];
    }

    /// <summary>Whether both were made in the same way, from equal parts.</summary>
    public bool Equals(Enrichment? other) => recipe == other?.recipe;

    /// <inheritdoc/>
    public override int GetHashCode() => recipe.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => recipe.Description;

    /// <summary>What this is at a step.</summary>
    internal Enrichment At(Step step)
    {
        if (choose is null)
            return this;
        var chosen = choose(step) ?? throw new CemException(
            "enrichment", Invariant($"Enrichment.ByStep gave null for step {step.Iteration}. Give an enrichment."));
        return chosen.At(step);
    }

    // β = B⁻¹(χ·r).
    private static Field OnlineFunction(Step step, GridIndex node, int layers) => layers == 0
        ? step.NeighbourhoodCorrection(node)
        : step.Auxiliary.SolveConstrained(step.Coarse.AroundNode(node, layers), step.LocalResidual(node));

    private Field[] Made(Step step, GridIndex node)
    {
        var made = make(step, node)?.ToArray();
        if (made is null || Array.IndexOf(made, null) >= 0)
            throw new CemException("enrichment", $"The enrichment '{this}' gave null for node {node}. Give fields, or none.");
        return made;
    }
}
