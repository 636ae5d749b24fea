namespace CemFunctional;

/// <summary>
/// How each mode's basis function, ψ = B⁻¹Q on the whole grid, is confined to its block and some layers around it.
/// </summary>
public sealed record Localization
{
    private Localization(bool isBlended, int layers)
    {
        CemException.Require(layers >= 1, "layers", $"A basis cannot have {layers} layers. Give 1 or more.");
        IsBlended = isBlended;
        Layers = layers;
    }

    /// <summary>Blended, with one layer.</summary>
    public static Localization Default { get; } = Blended();

    /// <summary>The layers of blocks around a mode's block on which its function lives.</summary>
    internal int Layers { get; }

    internal bool IsBlended { get; }

    /// <summary>
    /// ψ = Σᵢχᵢ·Bᵢ⁻¹Q, where Bᵢ is B on the layers around node i with no flow across their edge. Its accuracy does not depend on
    /// the contrast.
    /// </summary>
    /// <exception cref="CemException">There are fewer than 1 layers.</exception>
    public static Localization Blended(int layers = 1) => new(isBlended: true, layers);

    /// <summary>
    /// The paper's: Bψ = Q on the layers, with zero beyond. The layers must grow with the logarithm of the contrast.
    /// </summary>
    /// <exception cref="CemException">There are fewer than 1 layers.</exception>
    public static Localization Truncated(int layers) => new(isBlended: false, layers);

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"{(IsBlended ? "blended" : "truncated")}, {Layers} layer{(Layers > 1 ? "s" : "")}");

    internal Basis Build(AuxiliarySpace auxiliary) =>
        IsBlended ? BlendedBasis.Of(auxiliary, Layers) : TruncatedBasis.Of(auxiliary, Layers);
}
