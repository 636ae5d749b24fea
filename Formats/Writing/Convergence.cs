namespace CemFunctional;

/// <summary>The figures of one run under a name, for <see cref="OutputFile.Csv"/> and <see cref="OutputFile.Svg"/>.</summary>
public sealed record Convergence
{
    private Convergence(string name, ImmutableArray<Row> rows)
    {
        Name = name;
        Rows = rows;
    }

    /// <summary>The name. It is written as text, never as markup or a formula.</summary>
    public string Name { get; }

    internal ImmutableArray<Row> Rows { get; }

    /// <summary>Takes every step of a sequence, and keeps its figures.</summary>
    /// <param name="name">The name.</param>
    /// <param name="steps">The steps, such as the first ten of an unfold.</param>
    /// <param name="reference">The fine solution, if there are to be true errors.</param>
    /// <exception cref="CemException">The reference solves another problem.</exception>
    public static Convergence Of(string name, IEnumerable<Step> steps, Solution? reference = null)
    {
        ThrowIfNull(name);
        ThrowIfNull(steps);
        return new(name,
            [.. steps.Select(step => new Row(step.Summary, reference is null ? null : step.Solution.EnergyError(reference)))]);
    }

    /// <summary>The history of a finished run, which has estimates only.</summary>
    public static Convergence Of(string name, RunOutcome outcome)
    {
        ThrowIfNull(name);
        ThrowIfNull(outcome);
        return new(name, [.. outcome.History.Select(step => new Row(step, null))]);
    }

    /// <summary>Whether both have the same name and figures.</summary>
    public bool Equals(Convergence? other) => Name == other?.Name && Rows.SequenceEqual(other.Rows);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Name, Rows.Length);

    /// <inheritdoc/>
    public override string ToString() => Rows is [.., var last] ? $"{Name}, to {last.Step}" : $"{Name}, with no step";

    internal static Convergence[] Listed(IEnumerable<Convergence> runs)
    {
        Convergence[] listed = [.. runs];
        CemException.Require(listed is not [] && Array.IndexOf(listed, null) < 0, "runs", $"Give at least one run, and no null.");
        return listed;
    }

    internal sealed record Row(StepSummary Step, double? EnergyError);
}
