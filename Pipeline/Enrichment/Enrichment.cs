using LanguageExt;

namespace CemFunctional;

/// <summary>Makes a step's new functions. Whatever they are, the energy error never grows unless there is convection.</summary>
public sealed record Enrichment
{
    private readonly Recipe recipe;

    private Enrichment(Recipe recipe, IAdvance rule)
    {
        this.recipe = recipe;
        Rule = rule;
    }

    private Enrichment(Recipe recipe, Func<Step, GridIndex, IEnumerable<Field>> make, int layers = 0)
        : this(recipe, new NodeEnrichment(recipe.Description, make, layers))
    {
    }

    private Enrichment(Preconditioner preconditioner)
        : this(preconditioner.Recipe, new ConjugateGradients(preconditioner))
    {
    }

    /// <summary>
    /// <see cref="Preconditioned">Conjugate gradients</see> with <see cref="GalerkinSpace.Sweep"/> as the preconditioner.
    /// </summary>
    public static Enrichment Sweep { get; } = new(Preconditioner.Sweep);

    /// <summary>The indicator's own local solution, A⁻¹r on the blocks around the node.</summary>
    public static Enrichment LocalSolution { get; } =
        new("local solution", (step, node) => [step.Auxiliary.SolveLocal(step.Coarse.AroundNode(node), step.Solution.Residual)]);

    /// <summary>
    /// χ·z, where z is three steps of the sweep on Az = r, with <see cref="Indicator.Flow"/>. Neither takes a factor of a patch,
    /// which saves most of the time and memory in 3D.
    /// </summary>
    public static Enrichment Split { get; } =
        new("split", new NodeEnrichment("split", Share, prepare: step => _ = step.SweptError) { MayIterate = true })
        {
            Indicator = Indicator.Flow,
        };

    internal IAdvance Rule { get; }

    /// <summary>None if each step keeps the measure that its basis or its conjugate gradients give it.</summary>
    internal Indicator? Indicator { get; private init; }

    internal Footprint Footprint => Indicator is null ? Rule.Footprint : Rule.Footprint with { Estimator = Indicator.Estimator };

    /// <summary>The default: Bβ = χ·r on the blocks around the node alone.</summary>
    public static Enrichment Residual() => Residual(0);

    /// <summary>The paper's: Bβ = χ·r on the blocks around the node and some layers more. The paper uses 3.</summary>
    /// <exception cref="CemException">The layers are negative.</exception>
    public static Enrichment Residual(int layers)
    {
        CemException.Require(layers >= 0, "online-layers", $"An online function cannot have {layers} layers. Give 0 or more.");
        return new(Invariant($"residual, {layers} layers"), (step, node) => [OnlineFunction(step, node, layers)], layers);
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

    /// <summary>Conjugate gradients, deflated by the space of the step at which they begin.</summary>
    /// <remarks>
    /// They take no marking, and converge only on the proven bound. However many steps follow each other, the space grows by two
    /// functions.
    /// </remarks>
    /// <param name="preconditioner">
    /// Gives an approximation of A⁻¹·residual at a step. It must be linear, symmetric, positive, and the same at every step.
    /// </param>
    /// <param name="name">What it prints as.</param>
    public static Enrichment Preconditioned(Func<Step, Field, Field> preconditioner, string name = "custom preconditioner")
    {
        ThrowIfNull(preconditioner);
        ThrowIfNull(name);
        return new(Preconditioner.From(preconditioner, name));
    }

    /// <summary>An enrichment chosen at each step.</summary>
    public static Enrichment ByStep(Func<Step, Enrichment> enrichment)
    {
        ThrowIfNull(enrichment);
        return new(new("enrichment by step", enrichment), new ChosenByStep(enrichment));
    }

    /// <summary>The same functions, with the steps measured and marked by another indicator.</summary>
    public Enrichment WithIndicator(Indicator indicator)
    {
        ThrowIfNull(indicator);
        return new(new($"{this}, {indicator}", this), Rule) { Indicator = indicator };
    }

    /// <summary>The functions that this makes for some nodes of a step, in order. A preconditioner makes one for any.</summary>
    /// <exception cref="CemException">The rule gave null, or asked about a node that does not exist.</exception>
    public ImmutableArray<Field> Enrich(Step step, IReadOnlyList<GridIndex> nodes)
    {
        ThrowIfNull(step);
        ThrowIfNull(nodes);
        return Rule.Functions(step, nodes);
    }

    /// <summary>Whether both were made in the same way, from equal parts.</summary>
    public bool Equals(Enrichment? other) => recipe == other?.recipe;

    /// <inheritdoc/>
    public override int GetHashCode() => recipe.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => recipe.Description;

    /// <inheritdoc cref="IAdvance.Advance"/>
    internal Option<Step> Advance(Step step, Marking marking) =>
        Rule.Advance(step.MeasuredBy(Indicator), marking).Map(next => next.MeasuredBy(Indicator));

    private static Field[] Share(Step step, GridIndex node) =>
        [step.Auxiliary.AddHatProduct(new(step.Coarse.AroundNode(node)), node, step.SweptError)];

    // β = B⁻¹(χ·r). The indicators have made it already, for no layers and a symmetric B.
    private static Field OnlineFunction(Step step, GridIndex node, int layers) =>
        layers == 0 && step.Snapshots.Terms.IsSymmetric
            ? step.NeighbourhoodCorrection(node)
            : step.Auxiliary.SolveConstrained(step.Coarse.AroundNode(node, layers), step.LocalResidual(node));
}
