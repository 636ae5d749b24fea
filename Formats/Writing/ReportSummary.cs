namespace CemFunctional;

/// <summary>What a report says about a finished run. All text is shown as text, never as markup.</summary>
public sealed record ReportSummary
{
    /// <summary>A summary with a heading, such as the name of the input file.</summary>
    public ReportSummary(string title)
    {
        ThrowIfNull(title);
        Title = title;
    }

    /// <summary>The heading.</summary>
    public string Title { get; }

    /// <summary>A few short facts for the header.</summary>
    public ImmutableArray<(string Label, string Value)> Facts { get; init => field = value.IsDefault ? [] : value; } = [];

    /// <summary>A sentence on why the run stopped. Without one, the page gives the last step's estimated error.</summary>
    public string? Ending { get; init; }

    /// <summary>Whether that sentence should stand out as a warning.</summary>
    public bool FellShort { get; init; }

    /// <summary>The estimated error that the run aimed for, if any.</summary>
    public double? Tolerance { get; init; }

    /// <summary>Sentences to show above the figures.</summary>
    public ImmutableArray<string> Warnings { get; init => field = value.IsDefault ? [] : value; } = [];

    /// <summary>Sentences to show below those, which only inform.</summary>
    public ImmutableArray<string> Notes { get; init => field = value.IsDefault ? [] : value; } = [];

    /// <summary>Whether both say the same.</summary>
    public bool Equals(ReportSummary? other) => Title == other?.Title && Ending == other.Ending && FellShort == other.FellShort
        && Tolerance.Equals(other.Tolerance) && Facts.SequenceEqual(other.Facts) && Warnings.SequenceEqual(other.Warnings)
        && Notes.SequenceEqual(other.Notes);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Title, Ending);

    /// <inheritdoc/>
    public override string ToString() => $"Summary of {Title}";
}
