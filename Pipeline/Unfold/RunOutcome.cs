namespace CemFunctional;

/// <summary>How a run ended.</summary>
[TypeFormatterSource]
public sealed record RunOutcome
{
    internal RunOutcome(StopReason reason, Step last, ImmutableArray<StepSummary> history)
    {
        Reason = reason;
        Last = last;
        History = history;
    }

    /// <summary>Why it ended.</summary>
    public StopReason Reason { get; }

    /// <summary>Its last step, which has the smallest energy error.</summary>
    public Step Last { get; }

    /// <summary>The last step's solution.</summary>
    public Solution Solution => Last.Solution;

    /// <summary>The figures of every step.</summary>
    public ImmutableArray<StepSummary> History { get; }

    /// <summary>The time from the start to each step; empty unless the run was given a clock. Equality ignores it.</summary>
    public ImmutableArray<TimeSpan> Times { get; internal init; } = [];

    /// <summary>If only some reading has kept the run from converging: which figure may be off, and how far.</summary>
    public string? Unsure { get; internal init; }

    /// <summary>Whether both ended alike, after the same figures.</summary>
    public bool Equals(RunOutcome? other) =>
        other is not null && Reason == other.Reason && History.SequenceEqual(other.History) && Last == other.Last;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Reason, Last);

    /// <inheritdoc/>
    public override string ToString() => $"{Reason}. {Last}";
}
