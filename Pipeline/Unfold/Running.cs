namespace CemFunctional;

/// <summary>Consumes the steps of an unfold.</summary>
public static class Running
{
    /// <summary>Takes steps until a stopping rule holds, and keeps only the last.</summary>
    /// <param name="steps">The steps. If they end first, the run has stalled or was cut short.</param>
    /// <param name="stopping">The rules; by default a tolerance of 1e-4.</param>
    /// <param name="observe">Sees each step as it comes, to print or record it.</param>
    /// <exception cref="CemException">There is no step at all, or a stage failed.</exception>
    public static RunOutcome Run(this IEnumerable<Step> steps, Stopping? stopping = null, Action<Step>? observe = null)
    {
        ThrowIfNull(steps);
        return SideBySide([steps], stopping ?? new(), observe)[0];
    }

    /// <summary>Runs several sequences on one model in lockstep, so that their estimates and bounds can share the work.</summary>
    internal static RunOutcome[] SideBySide(IEnumerable<Step>[] sequences, Stopping stopping, Action<Step>? observe = null)
    {
        var monitors = Array.ConvertAll(sequences, steps => new ConvergenceMonitor(steps, stopping));
        try
        {
            var open = monitors;
            while ((open = Array.FindAll(open, monitor => monitor.TakeStep())) is not [])
            {
                var steps = Array.ConvertAll(open, monitor => monitor.Last);
                Array.ForEach(steps, step => step.Estimator.Prepare(steps));
                Array.ForEach(open, monitor => monitor.Record(observe));
                Step.BoundTogether([.. open.Where(monitor => monitor.WantsBound).Select(monitor => monitor.Last)]);
                Array.ForEach(open, monitor => monitor.Judge());
            }
            return Array.ConvertAll(monitors, monitor => monitor.Outcome!);
        }
        finally
        {
            Array.ForEach(monitors, monitor => monitor.Dispose());
        }
    }
}
