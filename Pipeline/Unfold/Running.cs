using System.Runtime.CompilerServices;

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

    /// <summary>
    /// The same with a clock, which is read at the start and after each step, for <see cref="RunOutcome.Times"/>.
    /// </summary>
    /// <param name="steps">The steps.</param>
    /// <param name="stopping">The rules.</param>
    /// <param name="clock">As a rule <c>TimeProvider.System</c>.</param>
    /// <param name="observe">Sees each step as it comes. Its own time does not count.</param>
    /// <exception cref="CemException">There is no step at all, or a stage failed.</exception>
    [OverloadResolutionPriority(-1)]
    public static RunOutcome Run(
        this IEnumerable<Step> steps, Stopping stopping, TimeProvider clock, Action<Step>? observe = null)
    {
        ThrowIfNull(steps);
        ThrowIfNull(stopping);
        ThrowIfNull(clock);
        var watch = new Laps(clock);
        return steps.Run(stopping, step => watch.Lap(() => observe?.Invoke(step))) with { Times = [.. watch.Times] };
    }

    /// <summary>Runs several sequences on one model in lockstep, so that their estimates and bounds can share the work.</summary>
    internal static RunOutcome[] SideBySide(IEnumerable<Step>[] sequences, Stopping stopping, Action<Step>? observe = null)
    {
        var monitors = Array.ConvertAll(sequences, steps => new ConvergenceMonitor(steps, stopping));
        try
        {
            // A run that wants its bound waits for the others, so that they take their bounds together.
            for (var open = monitors; open is not []; open = Array.FindAll(open, monitor => monitor.Outcome is null))
            {
                var stepping = open;
                while (stepping is not [])
                    stepping = AfterStep(stepping, observe);
                var waiting = Array.FindAll(open, monitor => monitor.Outcome is null);
                Step.BoundTogether(Array.ConvertAll(waiting, monitor => monitor.Last));
                Array.ForEach(waiting, monitor => monitor.Judge());
            }
            return Array.ConvertAll(monitors, monitor => monitor.Outcome!);
        }
        finally
        {
            Array.ForEach(monitors, monitor => monitor.Dispose());
        }
    }

    // Takes a step in each run, and returns those that have neither ended nor come to want their bound.
    private static ConvergenceMonitor[] AfterStep(ConvergenceMonitor[] monitors, Action<Step>? observe)
    {
        var open = Array.FindAll(monitors, monitor => monitor.TakeStep());
        var steps = Array.ConvertAll(open, monitor => monitor.Last);
        foreach (var alike in steps.GroupBy(step => step.Estimator))
            alike.Key.Prepare([.. alike]);
        Array.ForEach(open, monitor => monitor.Record(observe));
        var going = Array.FindAll(open, monitor => !monitor.WantsBound);
        Array.ForEach(going, monitor => monitor.Judge());
        return Array.FindAll(going, monitor => monitor.Outcome is null);
    }
}
