namespace CemFunctional.Formats;

/// <summary>A run's report so far. It takes one step at a time and keeps only a light frame of each.</summary>
/// <remarks>The latest frame is sharp. Earlier ones share a fixed store, and grow coarser as there are more of them.</remarks>
internal sealed record Report(
    Medium Medium, CoarseCuts Cuts, Picture Modes, ImmutableArray<int> Online, ImmutableArray<ReportFrame> Frames)
{
    // For each kind of picture. It holds 50 earlier steps on 256² cells in full.
    private const int EarlierSamples = 3_500_000;

    /// <summary>A report with no steps yet, given the number of auxiliary modes in each block.</summary>
    internal static Report Start(Medium medium, CoarseCuts cuts, ImmutableArray<int> modes)
    {
        FieldLength.Require(modes, cuts.Blocks.Count, "modes");
        return new(medium, cuts, Picture.Counts(cuts.Blocks, modes).Within(PageData.MaxSamples),
            [.. new int[cuts.Nodes.Count]], []);
    }

    /// <summary>The report with one more step. It keeps none of the step's arrays.</summary>
    internal Report Add(ReportStep step)
    {
        var online = PageData.Tally(Online, step.Enriched);
        var earlier = Frames.Select(frame => frame.Within(EarlierSamples / Frames.Length));
        var latest = ReportFrame.Of(step, Medium, Cuts, online).Within(PageData.MaxSamples);
        return this with { Online = online, Frames = [.. earlier, latest] };
    }
}
