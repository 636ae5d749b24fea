namespace CemFunctional;

/// <summary>How one step's error is estimated, and what a run may conclude from that. The step's strategy supplies it.</summary>
internal abstract record Estimator
{
    /// <summary>The estimate of the relative energy error.</summary>
    public abstract double Estimate { get; }

    /// <summary>For each coarse node, the part of the error around it; none if the estimate is not made of such parts.</summary>
    public virtual ImmutableArray<double> ByNode => [];

    public abstract StoppingDefaults Defaults { get; }

    /// <summary>The factor by which the scheme is expected to widen the bound's usual ratio to the estimate.</summary>
    public virtual double BoundSlack => 1;

    /// <summary>The energy norm of the correction that led to its step, or 0 if it does not know that.</summary>
    public virtual double LastMove => 0;

    /// <summary>Lets it estimate several steps of one model at once, where that is cheaper than asking each in turn.</summary>
    public virtual void Prepare(Step[] together)
    {
    }
}

/// <summary>What suits a run on one kind of estimate.</summary>
/// <param name="NeedsProof">Whether the estimate may lie far below the error, so that only the bound shows convergence.</param>
/// <param name="LeastBoundRatio">The bound is seldom below this multiple of the estimate.</param>
/// <param name="Patience">The steps without a new smallest estimate that count as a stall.</param>
/// <param name="Iterations">The most steps.</param>
internal sealed record StoppingDefaults(bool NeedsProof, double LeastBoundRatio, int Patience, int Iterations);

internal partial class Basis
{
    /// <summary>The estimator of a step that no strategy has given another.</summary>
    public virtual Estimator EstimatorOf(Step step) => new ResidualEstimator(step);
}
