namespace CemFunctional;

/// <summary>How a step's error is measured: the δ of each coarse node that markings go by, and the estimate.</summary>
public sealed record Indicator
{
    private readonly string name;

    private Indicator(string name, Estimator estimator)
    {
        this.name = name;
        Estimator = estimator;
    }

    /// <summary>The paper's: δ² = rᵀA⁻¹r on the blocks around the node. It takes a factor of every such patch.</summary>
    public static Indicator Patch { get; } = new("patch indicator", Estimator.Residual);

    /// <summary>
    /// δ² is the energy of the proven bound's flow, weighted by the node's χ, and the estimate is that bound. It takes no factor,
    /// and needs a symmetric problem.
    /// </summary>
    public static Indicator Flow { get; } = new("flow indicator", Estimator.Flow);

    internal Estimator Estimator { get; }

    /// <inheritdoc/>
    public override string ToString() => name;
}
