namespace CemFunctional;

/// <summary>Takes one run's steps, and says when a stopping rule holds.</summary>
internal sealed class ConvergenceMonitor(IEnumerable<Step> sequence, Stopping stopping) : IDisposable
{
    // Once the bound has been taken, its ratio to the estimate seldom falls below this share of what it was.
    private const double RatioDrift = 0.95;

    // The bound is taken at a run's last step, unless the estimate is this many times the tolerance.
    private const double Hopeless = 4;

    // A rough step's readings can be far from their final size, so the error is asked to fall by no more than this at once.
    private const double LargestShortfall = 100;

    private readonly IEnumerator<Step> steps = sequence.GetEnumerator();
    private readonly List<StepSummary> history = [];
    private Step? last;
    private double smallestEstimate = double.PositiveInfinity;
    private int sinceSmallest;
    private double? expectedRatio;

    // The relative energy error at which the readings are next worth checking.
    private double target = stopping.Tolerance;

    // What a check of the last step has found.
    private Doubt? doubt;

    public Step Last => last ?? throw new CemException("steps", "There is no step to run. Take at least one.");

    /// <summary>How the run has ended, once it has.</summary>
    public RunOutcome? Outcome { get; private set; }

    /// <summary>Whether the last step's bound may be small enough, and so is worth taking.</summary>
    /// <remarks>The slack is asked for last, as it throws for a scheme that allows no proof.</remarks>
    public bool WantsBound => NeedsProof && IsWithin(expectedRatio ?? Estimator.BoundRatio)
        && IsWithin(expectedRatio ?? Estimator.BoundRatio * Estimator.BoundSlack(Last));

    private Estimator Estimator => Last.Estimator;

    private bool NeedsProof => stopping.Certify || Estimator.NeedsProof;

    /// <summary>Goes on to the next step, unless the run has ended or ends for want of one.</summary>
    public bool TakeStep()
    {
        if (Outcome is not null)
            return false;
        if (!steps.MoveNext())
        {
            End(Last.IsLast ? StopReason.Stalled : StopReason.CutShort);
            return false;
        }
        var step = steps.Current ?? throw new CemException("steps", "A step is null. Give the steps of an unfold.");

        // Each kind of estimate has a ratio of its own.
        if (last?.Estimator != step.Estimator)
            expectedRatio = null;
        (last, doubt) = (step, null);
        return true;
    }

    public void Record(Action<Step>? observe)
    {
        history.Add(Last.Summary);
        sinceSmallest = Last.EstimatedError < smallestEstimate ? 0 : sinceSmallest + 1;
        smallestEstimate = Math.Min(smallestEstimate, Last.EstimatedError);
        observe?.Invoke(Last);
    }

    /// <summary>Ends the run if a rule holds at the last step.</summary>
    public void Judge()
    {
        if ((NeedsProof ? WantsBound : IsWithin(1)) && HasConverged())
            Outcome = new(StopReason.Converged, Last, [.. history]);
        else if (stopping.When is not null && stopping.When(Last))
            End(StopReason.Requested);
        else if (sinceSmallest >= (stopping.GivenPatience ?? Estimator.Patience))
            End(StopReason.Stalled);
        else if (history.Count > (stopping.GivenIterations ?? Estimator.Iterations))
            End(StopReason.IterationLimit);
    }

    public void Dispose() => steps.Dispose();

    // A bound or a check that was passed over may yet show that the run has converged.
    private void End(StopReason reason)
    {
        var hasConverged = Last.EstimatedError <= Hopeless * stopping.Tolerance && HasConverged();
        Outcome = new(hasConverged ? StopReason.Converged : reason, Last, [.. history]) { Unsure = doubt?.ToString() };
    }

    private bool IsWithin(double ratio) => ratio * Last.EstimatedError <= target;

    private bool HasConverged()
    {
        var error = NeedsProof ? Last.ErrorBound : Last.EstimatedError;
        if (NeedsProof && Last.EstimatedError > 0 && double.IsFinite(error))
            expectedRatio = RatioDrift * error / Last.EstimatedError;
        if (!(error <= stopping.Tolerance))
            return false;
        if (!NeedsProof && !Estimator.IsBound)
            RoundOffCheck.Require(Last.Solution, stopping.Tolerance);
        doubt ??= error == 0 || !stopping.JudgesReadings ? null : new ReadingCheck(Last, stopping).Worst(error);
        if (doubt is null)
            return true;
        target = error / double.MinNumber(doubt.Shortfall, LargestShortfall);
        return false;
    }
}
