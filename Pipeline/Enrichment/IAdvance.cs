using LanguageExt;

namespace CemFunctional;

/// <summary>How an <see cref="Enrichment"/> leads from one step to the next.</summary>
internal interface IAdvance
{
    Footprint Footprint { get; }

    /// <summary>The new functions for some nodes.</summary>
    ImmutableArray<Field> Functions(Step step, IReadOnlyList<GridIndex> nodes);

    /// <summary>The next step, or none if nothing is added.</summary>
    Option<Step> Advance(Step step, Marking marking);

    /// <exception cref="CemException">It cannot follow that marking.</exception>
    void RequireFit(Marking marking)
    {
    }
}

/// <summary>
/// What is known of an enrichment before a run, to estimate its memory and to say whether it will give a proof.
/// </summary>
/// <param name="Layers">The layers of blocks around a node that its functions cover.</param>
/// <param name="FunctionsPerNode">How many it adds for each node by the end, if all are marked.</param>
/// <param name="LoadsAtOnce">How many loads it can advance side by side on the fine grid; 0 if it keeps no fine vectors.</param>
/// <param name="Estimator">The estimator of its steps.</param>
internal sealed record Footprint(int Layers, double FunctionsPerNode, int LoadsAtOnce, Estimator Estimator)
{
    /// <inheritdoc cref="NodeEnrichment.MayIterate"/>
    public bool Iterates { get; init; }

    /// <summary>Uniform marking takes about four steps to reach 1e-4.</summary>
    public static Footprint OnNodes(int layers = 0) => new(layers, FunctionsPerNode: 4, LoadsAtOnce: 0, Estimator.Residual);
}
