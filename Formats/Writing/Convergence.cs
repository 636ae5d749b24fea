namespace CemFunctional;

/// <summary>The figures of one run under a name, for <see cref="OutputFile.Csv"/> and <see cref="OutputFile.Svg"/>.</summary>
public sealed record Convergence
{
    private Convergence(string name, ImmutableArray<ConvergenceRow> rows)
    {
        Name = name;
        Rows = rows;
    }

    /// <summary>The name. It is written as text, never as markup or a formula.</summary>
    public string Name { get; }

    /// <summary>A row for each step.</summary>
    public ImmutableArray<ConvergenceRow> Rows { get; }

    /// <summary>Takes every step of a sequence, and keeps its figures.</summary>
    /// <param name="name">The name.</param>
    /// <param name="steps">The steps, such as the first ten of an unfold.</param>
    /// <param name="reference">The fine solution, if there are to be true errors.</param>
    /// <exception cref="CemException">The reference solves another problem.</exception>
    public static Convergence Of(string name, IEnumerable<Step> steps, Solution? reference = null)
    {
        ThrowIfNull(name);
        ThrowIfNull(steps);
        return new(name, [.. steps.Select(step => new ConvergenceRow(step, reference))]);
    }

    /// <summary>The same with the time to each step and its estimate. That of the true errors does not count.</summary>
    /// <exception cref="CemException">The reference solves another problem.</exception>
    [System.Runtime.CompilerServices.OverloadResolutionPriority(-1)]
    public static Convergence Of(string name, IEnumerable<Step> steps, Solution? reference, TimeProvider clock)
    {
        ThrowIfNull(name);
        ThrowIfNull(steps);
        ThrowIfNull(clock);
        var (watch, rows) = (new Laps(clock), new List<ConvergenceRow>());
        foreach (var step in steps)
        {
            _ = step.EstimatedError;
            watch.Lap(() => rows.Add(new(step, reference) { Time = watch.Times[^1] }));
        }

        return new(name, [.. rows]);
    }

    /// <summary>The history of a finished run, which has estimates only, and times if it had a clock.</summary>
    public static Convergence Of(string name, RunOutcome outcome)
    {
        ThrowIfNull(name);
        ThrowIfNull(outcome);
        return new(name, [.. outcome.History.Select((step, n) =>
            new ConvergenceRow(step) { Time = outcome.Times.IsEmpty ? null : outcome.Times[n] })]);
    }

    /// <summary>Whether both have the same name and figures.</summary>
    public bool Equals(Convergence? other) => Name == other?.Name && Rows.SequenceEqual(other.Rows);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Name, Rows.Length);

    /// <inheritdoc/>
    public override string ToString() => Rows is [.., var last] ? $"{Name}, to {last.Step}" : $"{Name}, with no step";

    internal static bool AnyIsTimed(Convergence[] runs) => Array.Exists(runs, run => run.Rows is [{ Time: not null }, ..]);

    internal static Convergence[] Listed(IEnumerable<Convergence> runs)
    {
        Convergence[] listed = [.. runs];
        CemException.Require(listed is not [] && Array.IndexOf(listed, null) < 0, "runs", $"Give at least one run, and no null.");
        return listed;
    }
}

/// <summary>The figures of one step of a <see cref="Convergence"/>.</summary>
public sealed record ConvergenceRow
{
    internal ConvergenceRow(StepSummary step) => Step = step;

    internal ConvergenceRow(Step step, Solution? reference)
        : this(step.Summary) => EnergyError = reference is null ? null : step.Solution.EnergyError(reference);

    /// <summary>Its count, unknowns, energy and estimate.</summary>
    public StepSummary Step { get; }

    /// <summary>Its true relative error, if there was a reference.</summary>
    public double? EnergyError { get; }

    /// <summary>The time from the start, if there was a clock.</summary>
    public TimeSpan? Time { get; internal init; }

    /// <inheritdoc/>
    public override string ToString() => Step.ToString();
}
