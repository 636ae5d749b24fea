namespace CemFunctional;

/// <summary>Follows one run's steps, and says when a stopping rule holds.</summary>
internal sealed class Watch(Stopping stopping)
{
    // The bound is seldom below these multiples of the estimate: the sweep's, which is low, and the nodes', which is high.
    private const double LeastOverSweep = 2.3, LeastOverNodes = 0.25;

    // Once the bound has been taken, its ratio to the estimate seldom falls below this share of what it was.
    private const double RatioDrift = 0.9;

    private readonly List<StepSummary> history = [];
    private Step? last;
    private double smallestEstimate = double.PositiveInfinity;
    private int sinceSmallest;
    private double? expectedRatio;

    /// <summary>Whether the last step's bound may be within the tolerance, and so is worth taking.</summary>
    public bool WantsBound
    {
        get
        {
            var ratio = expectedRatio ?? (Last.IsSwept ? LeastOverSweep : LeastOverNodes);
            return NeedsProof && ratio * Last.EstimatedError <= stopping.Tolerance;
        }
    }

    private bool NeedsProof => stopping.Certify || Last.IsSwept;

    private Step Last => last ?? throw new CemException("steps", "There is no step to run. Take at least one.");

    public void Add(Step step)
    {
        // The two kinds of estimate have different ratios.
        if (last?.IsSwept != step.IsSwept)
            expectedRatio = null;
        last = step;
        history.Add(step.Summary);
        sinceSmallest = step.EstimatedError < smallestEstimate ? 0 : sinceSmallest + 1;
        smallestEstimate = Math.Min(smallestEstimate, step.EstimatedError);
    }

    /// <summary>How the run ends at the last step, if it does.</summary>
    public RunOutcome? Outcome()
    {
        if (NeedsProof ? WantsBound && IsProven() : Last.EstimatedError <= stopping.Tolerance)
        {
            if (!NeedsProof)
                RoundOffCheck.Require(Last.Solution, stopping.Tolerance);
            return new(StopReason.Converged, Last, [.. history]);
        }
        if (stopping.When is not null && stopping.When(Last))
            return Ended(StopReason.Requested);
        if (sinceSmallest >= stopping.Patience || IsSlow())
            return Ended(StopReason.Stalled);
        return history.Count > stopping.Iterations ? Ended(StopReason.IterationLimit) : null;
    }

    /// <summary>Ends the run for a reason, unless a bound that was passed over shows that it has converged.</summary>
    public RunOutcome Ended(StopReason reason)
    {
        var mayBeProven = NeedsProof && LeastOverNodes * Last.EstimatedError <= stopping.Tolerance;
        return new(mayBeProven && IsProven() ? StopReason.Converged : reason, Last, [.. history]);
    }

    private bool IsProven()
    {
        if (Last.EstimatedError > 0 && double.IsFinite(Last.ErrorBound))
            expectedRatio = RatioDrift * Last.ErrorBound / Last.EstimatedError;
        return Last.ErrorBound <= stopping.Tolerance;
    }

    private bool IsSlow() => stopping.StepsPerDigit is { } steps && history.Count > steps
        && 10 * smallestEstimate > history[..^steps].Min(step => step.EstimatedError);
}
