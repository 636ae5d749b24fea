namespace CemFunctional;

/// <summary>Consumes the steps of an unfold.</summary>
public static class Running
{
    /// <summary>Takes steps until a stopping rule holds, and keeps only the last.</summary>
    /// <param name="steps">The steps. If they end first, the run has stalled.</param>
    /// <param name="stopping">The rules; by default a tolerance of 1e-4 within 50 iterations.</param>
    /// <param name="observe">Sees each step as it comes, to print or record it.</param>
    /// <exception cref="CemException">There is no step at all, or a stage failed.</exception>
    public static RunOutcome Run(this IEnumerable<Step> steps, Stopping? stopping = null, Action<Step>? observe = null)
    {
        stopping ??= new();
        var history = ImmutableArray.CreateBuilder<StepSummary>();
        var smallestEstimate = double.PositiveInfinity;
        var sinceSmallest = 0;
        Step? last = null;
        foreach (var step in steps)
        {
            last = step;
            history.Add(step.Summary);
            observe?.Invoke(step);
            sinceSmallest = step.EstimatedError < smallestEstimate ? 0 : sinceSmallest + 1;
            smallestEstimate = Math.Min(smallestEstimate, step.EstimatedError);
            if (stopping.Reason(step, sinceFirst: history.Count - 1, sinceSmallest) is { } reason)
                return new(reason, step, history.ToImmutable());
        }
        if (last is null)
            throw new CemException("steps", "There is no step to run. Take at least one.");
        return new(StopReason.Stalled, last, history.ToImmutable());
    }
}
