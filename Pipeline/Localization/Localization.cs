namespace CemFunctional;

/// <summary>
/// How each mode becomes a basis function that lives on its block and some layers around it.
/// </summary>
public sealed record Localization
{
    private readonly Kind kind;

    private Localization(Kind kind, int layers)
    {
        CemException.Require(layers >= 1, "layers", $"A basis cannot have {layers} layers. Give 1 or more.");
        this.kind = kind;
        Layers = layers;
    }

    private enum Kind
    {
        Truncated,
        Blended,
        Glued,
        Custom,
    }

    /// <summary>Blended, with one layer.</summary>
    public static Localization Default { get; } = Blended();

    /// <summary>
    /// ψ = CCᵀDφ: the mode itself, made continuous. It reaches one cell beyond its block and takes no patch solve. It goes with
    /// <see cref="Modes.Coupled"/> and the sweep.
    /// </summary>
    public static Localization Glued { get; } = new(Kind.Glued, layers: 1);

    /// <summary>The layers of blocks around a mode's block on which its function lives.</summary>
    internal int Layers { get; }

    private CustomBasis? Custom { get; init; }

    internal bool IsBlended => kind == Kind.Blended;

    internal bool IsGlued => kind == Kind.Glued;

    /// <summary>
    /// ψ = Σᵢχᵢ·Bᵢ⁻¹Q, where Bᵢ is B on the layers around node i with no flow across their edge. Its accuracy does not depend on
    /// the contrast.
    /// </summary>
    /// <exception cref="CemException">There are fewer than 1 layers.</exception>
    public static Localization Blended(int layers = 1) => new(Kind.Blended, layers);

    /// <summary>
    /// The paper's: Bψ = Q on the layers, with zero beyond. The layers must grow with the logarithm of the contrast.
    /// </summary>
    /// <exception cref="CemException">There are fewer than 1 layers.</exception>
    public static Localization Truncated(int layers) => new(Kind.Truncated, layers);

    /// <summary>Any functions for each block, as a rule one for each of its modes. The lift is the default basis's.</summary>
    /// <param name="functions">The rule. It is called from several threads, for different blocks at once.</param>
    /// <param name="name">What it prints as.</param>
    public static Localization From(
        Func<AuxiliarySpace, GridIndex, IEnumerable<Field>> functions, string name = "custom localization")
    {
        ThrowIfNull(functions);
        ThrowIfNull(name);
        return new(Kind.Custom, layers: 1) { Custom = new(name, functions) };
    }

    /// <inheritdoc/>
    public override string ToString() => kind switch
    {
        Kind.Custom => Custom!.Name,
        Kind.Glued => "glued",
        _ => Invariant($"{(IsBlended ? "blended" : "truncated")}, {Layers} layer{(Layers > 1 ? "s" : "")}"),
    };

    internal Basis Build(AuxiliarySpace auxiliary) => kind switch
    {
        Kind.Truncated => TruncatedBasis.Of(auxiliary, Layers),
        Kind.Blended => BlendedBasis.Of(auxiliary, Layers),
        Kind.Custom => Custom!.Of(auxiliary),
        _ => GluedBasis.Of(auxiliary),
    };
}
