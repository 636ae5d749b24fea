namespace CemFunctional.Formats;

/// <summary>A run's report so far. It takes one step at a time and keeps only a light frame of each.</summary>
/// <remarks>The latest frame is sharp. Earlier ones share a fixed store, and grow coarser as there are more of them.</remarks>
internal sealed record ReportFrames(
    Medium Medium, CoarseGrid Coarse, Picture Modes, ImmutableArray<int> Online, ImmutableArray<ReportFrame> Frames)
{
    // For each kind of picture. It holds 50 earlier steps on 256² cells in full.
    private const int EarlierSamples = 3_500_000;

    /// <summary>How many of the grid's cells each of the medium's stands for, if it is a <see cref="Sampling"/>.</summary>
    internal GridIndex Stride { get; init; } = new(1, 1, 1);

    /// <inheritdoc cref="Sampling.Note"/>
    internal string? Note { get; init; }

    /// <summary>The rock of a coarse model, if one is shown.</summary>
    internal Medium? CoarseRock { get; init; }

    internal FlowDiagnostics? Traced { get; init; }

    /// <summary>The maps that the method has. Cases show the rock's alone.</summary>
    internal IEnumerable<string> Maps
    {
        get
        {
            var isOneRun = Frames.All(frame => frame.Case is null);
            yield return "permeability";
            if (CoarseRock is not null)
                yield return "coarse";
            foreach (var map in Frames.IsEmpty ? [] : (string[])["pressure", "speed"])
                yield return map;
            foreach (var map in Traced is null ? [] : TraceData.Maps)
                yield return map;
            if (isOneRun && Modes.Codes.Any(code => code > 1))
                yield return "modes";
            if (isOneRun && Frames.Any(frame => frame.HasIndicators))
                yield return "indicators";
            if (isOneRun && Frames.Any(frame => frame.Enriched > 0))
                yield return "online";
        }
    }

    /// <summary>A report with no steps yet, given the number of auxiliary modes in each block.</summary>
    internal static ReportFrames Start(Medium medium, CoarseGrid coarse, ImmutableArray<int> modes)
    {
        ArrayLength.Require(modes, coarse.Shape.Count, "modes");
        return new(medium, coarse, Picture.Counts(coarse.Shape, modes).Within(PageData.MaxSamples),
            [.. new int[coarse.NodeShape.Count]], []);
    }

    /// <summary>The report with one more step. It keeps none of the step's arrays.</summary>
    internal ReportFrames Add(ReportStep step)
    {
        var online = PageData.Tally(Online, step.Enriched);
        var earlier = Frames.Select(frame => frame.Within(EarlierSamples / Frames.Length));
        var latest = ReportFrame.Of(step, Medium, Coarse, online, Stride).Within(PageData.MaxSamples);
        return this with { Online = online, Frames = [.. earlier, latest] };
    }
}
