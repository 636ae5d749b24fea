namespace CemFunctional;

/// <summary>
/// How each mode becomes a basis function that lives on its block and some layers around it.
/// </summary>
public sealed record Localization
{
    private readonly Recipe recipe;

    private Localization(Recipe recipe, int layers, Func<AuxiliarySpace, Basis?> build)
    {
        this.recipe = recipe;
        Layers = layers;
        Build = build;
    }

    /// <summary>Blended, with one layer.</summary>
    public static Localization Default { get; } = Blended();

    /// <summary>
    /// ψ = CCᵀDφ: the mode itself, made continuous. It reaches one cell beyond its block and takes no patch solve. With
    /// <see cref="Modes.Coupled"/> it gives the GenEO coarse space.
    /// </summary>
    public static Localization Glued { get; } =
        new("glued", layers: 0, OfModes(GluedBasis.Of)) { KeepsConstants = true };

    /// <summary>The layers of blocks in the patches that it solves on; 0 if it solves on none.</summary>
    internal int Layers { get; }

    /// <summary>It gives none if there is nothing to localize.</summary>
    internal Func<AuxiliarySpace, Basis?> Build { get; }

    /// <inheritdoc cref="AuxiliarySpace.SpansLongRange"/>
    internal bool SpansLongRange { get; private init; }

    /// <summary>Whether the functions of the modes with λ = 0 still sum to the constant of each sealed region.</summary>
    internal bool KeepsConstants { get; private init; }

    /// <summary>
    /// ψ = Σᵢχᵢ·Bᵢ⁻¹Q, where Bᵢ is B on the layers around node i with no flow across their edge. Its accuracy does not depend on
    /// the contrast.
    /// </summary>
    /// <exception cref="CemException">There are fewer than 1 layers.</exception>
    public static Localization Blended(int layers = 1) =>
        OnLayers("blended", layers, BlendedBasis.Of) with { KeepsConstants = true, SpansLongRange = layers == 1 };

    /// <summary>
    /// The paper's: Bψ = Q on the layers, with zero beyond. The layers must grow with the logarithm of the contrast.
    /// </summary>
    /// <exception cref="CemException">There are fewer than 1 layers.</exception>
    public static Localization Truncated(int layers) => OnLayers("truncated", layers, TruncatedBasis.Of);

    /// <summary>Any functions for each block, as a rule one for each of its modes.</summary>
    /// <remarks>
    /// Without <see cref="WithLocalLift"/> or <see cref="WithLift"/>, data that are not zero get the exact lift, by a direct
    /// solve of the fine system. The error is then that of the source alone, and a plain pressure drop leaves none.
    /// </remarks>
    /// <param name="functions">The rule. It is called from several threads, for different blocks at once.</param>
    /// <param name="name">What it prints as.</param>
    public static Localization From(
        Func<AuxiliarySpace, GridIndex, IEnumerable<Field>> functions, string name = "custom localization")
    {
        ThrowIfNull(functions);
        ThrowIfNull(name);
        return new(new(name, functions), layers: 1, new CustomBasis(name, functions).Of);
    }

    /// <summary>The same functions with a lift of your own, which carries the data of the sides and the fixed cells.</summary>
    /// <param name="lift">
    /// Gives the lift for g, the load of those data. As a rule it solves the functions' own local problems with g as the load.
    /// </param>
    public Localization WithLift(Func<AuxiliarySpace, Field, Field> lift)
    {
        ThrowIfNull(lift);
        Field Checked(AuxiliarySpace auxiliary, Field load) => lift(auxiliary, load) is { IsFinite: true } made
            ? made
            : throw new CemException("localization", $"The lift of '{this}' is null or not finite. Look for a division by zero.");
        return Lifting(new($"{this}, custom lift", this, lift), layers: 1, Checked);
    }

    /// <summary>
    /// The same functions with the lift of the <see cref="Blended"/> basis, which takes only solves on patches.
    /// </summary>
    /// <exception cref="CemException">There are fewer than 1 layers.</exception>
    public Localization WithLocalLift(int layers = 1)
    {
        Field Lift(AuxiliarySpace auxiliary, Field load) => BlendedBasis.Lift(auxiliary, layers, load);
        return Lifting(new($"{this}, lift {Blended(layers)}", this), layers, Lift);
    }

    private Localization Lifting(Recipe made, int layers, Func<AuxiliarySpace, Field, Field> lift)
    {
        Basis Lifted(AuxiliarySpace auxiliary) => new(Build(auxiliary)?.Functions ?? Memo.Of<ImmutableArray<Field>>([]),
            new(auxiliary.Snapshots.Terms, unitLifts: [], load => lift(auxiliary, load)));
        return new(made, Math.Max(layers, Layers), Lifted) { KeepsConstants = KeepsConstants };
    }

    /// <summary>Whether both were made in the same way, from equal parts.</summary>
    public bool Equals(Localization? other) => recipe == other?.recipe;

    /// <inheritdoc/>
    public override int GetHashCode() => recipe.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => recipe.Description;

    /// <summary>That of a saved space. It is blended where the space is rebuilt.</summary>
    internal static Localization Saved(object space, bool keepsConstants, bool spansLongRange) =>
        new(new("saved", space), layers: 1, Default.Build) { KeepsConstants = keepsConstants, SpansLongRange = spansLongRange };

    private static Localization OnLayers(string name, int layers, Func<AuxiliarySpace, int, Basis> build)
    {
        CemException.Require(layers >= 1, "layers", $"A basis cannot have {layers} layers. Give 1 or more.");
        return new(Invariant($"{name}, {layers} layer{(layers > 1 ? "s" : "")}"), layers,
            OfModes(auxiliary => build(auxiliary, layers)));
    }

    // Without modes there is nothing to localize, and no block is ever assembled.
    private static Func<AuxiliarySpace, Basis?> OfModes(Func<AuxiliarySpace, Basis> build) => auxiliary =>
    {
        if (auxiliary.Dofs > 0)
            return build(auxiliary);
        auxiliary.Snapshots.Form.Resources.Start("localization", 0);
        return null;
    };
}
