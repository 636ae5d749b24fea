namespace CemFunctional;

/// <summary>Consumes the steps of an unfold.</summary>
public static class Running
{
    /// <summary>Takes steps until a stopping rule holds, and keeps only the last.</summary>
    /// <param name="steps">The steps. If they end first, the run has stalled or was cut short.</param>
    /// <param name="stopping">The rules; by default a tolerance of 1e-4 within 50 iterations.</param>
    /// <param name="observe">Sees each step as it comes, to print or record it.</param>
    /// <exception cref="CemException">There is no step at all, or a stage failed.</exception>
    public static RunOutcome Run(this IEnumerable<Step> steps, Stopping? stopping = null, Action<Step>? observe = null)
    {
        ThrowIfNull(steps);
        var watch = new Watch(stopping ?? new());
        Step? last = null;
        foreach (var step in steps)
        {
            last = step ?? throw new CemException("steps", "A step is null. Give the steps of an unfold.");
            watch.Add(step);
            observe?.Invoke(step);
            if (watch.Outcome() is { } outcome)
                return outcome;
            Exhaustion.Forget();
        }
        return watch.Ended(last is not null && Exhaustion.EndedAt(last) ? StopReason.Stalled : StopReason.CutShort);
    }

    /// <summary>Sweeps from several steps of one model side by side, each until its own run ends.</summary>
    internal static RunOutcome[] SweepTogether(Step[] starts, Stopping stopping)
    {
        var watches = Array.ConvertAll(starts, _ => new Watch(stopping));
        var outcomes = new RunOutcome?[starts.Length];
        Step[] steps = [.. starts];
        int[] open = [.. Enumerable.Range(0, starts.Length)];
        while (open.Length > 0)
        {
            Step.SweepTogether(Array.ConvertAll(open, n => steps[n]));
            Array.ForEach(open, n => watches[n].Add(steps[n]));
            Step.BoundTogether([.. open.Where(n => watches[n].WantsBound).Select(n => steps[n])]);
            foreach (var n in open)
            {
                outcomes[n] = watches[n].Outcome();
                if (outcomes[n] is not null)
                    continue;
                var next = steps[n].Next(null, Enrichment.Sweep);
                outcomes[n] = next.IsNone ? watches[n].Ended(StopReason.Stalled) : null;
                steps[n] = next.IfNone(steps[n]);
            }
            open = Array.FindAll(open, n => outcomes[n] is null);
        }
        return outcomes!;
    }
}
