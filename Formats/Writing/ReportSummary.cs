namespace CemFunctional.Formats;

/// <summary>What the report says about a finished run. All text is shown as text, never as markup.</summary>
/// <param name="Title">The heading, such as the name of the input file.</param>
/// <param name="Facts">A few short facts for the header.</param>
/// <param name="Stop">A sentence on why the run stopped.</param>
/// <param name="FellShort">Whether that sentence should stand out as a warning.</param>
/// <param name="Tolerance">The estimate that the run aimed for, if any.</param>
/// <param name="Warnings">Sentences to show above the figures.</param>
internal sealed record ReportSummary(
    string Title,
    ImmutableArray<(string Label, string Value)> Facts,
    string Stop,
    bool FellShort,
    double? Tolerance,
    ImmutableArray<string> Warnings);
