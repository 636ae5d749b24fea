namespace CemFunctional.Laws;

/// <summary>How much a law that held was really put to the test.</summary>
public sealed record LawReport
{
    internal LawReport()
    {
    }

    /// <summary>The problems that passed.</summary>
    public int Cases { get; internal init; }

    /// <summary>Those in which the offline solution left an error for the steps to lower.</summary>
    public int Open { get; internal init; }

    /// <summary>Those in which a step really added a function, and so lowered the error.</summary>
    public int Enriched { get; internal init; }

    internal bool TakesSteps { get; init; }

    /// <inheritdoc/>
    public override string ToString() => Invariant($"It holds on {Cases} problems.")
        + (TakesSteps ? Invariant($" {Open} left an error to lower, and a function was added in {Enriched}.") : "");
}
