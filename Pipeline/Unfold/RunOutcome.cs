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

    /// <summary>
    /// If the energy error is within the tolerance and yet the run has not converged: which figure may be off, and how far.
    /// </summary>
    public string? Unsure { get; internal init; }

    /// <summary>Whether both ended alike, after the same figures.</summary>
    public bool Equals(RunOutcome? other) =>
        other is not null && Reason == other.Reason && History.SequenceEqual(other.History) && Last == other.Last;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Reason, Last);

    /// <inheritdoc/>
    public override string ToString() => $"{Reason}. {Last}";
}
