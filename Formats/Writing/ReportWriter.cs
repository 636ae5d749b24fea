using System.Text.Json.Nodes;

namespace CemFunctional.Formats;

/// <summary>The report of a run as one HTML file. It stays under 5 MB for any grid, up to a few thousand steps.</summary>
internal static class ReportWriter
{
    // Characters for the pictures and the steps' numbers. The scripts and the grid's edges take the rest of 5 MB.
    private const int Room = 4_600_000;
    private const int RoomForNumbers = 900;

    // Pressure, speed, indicators and online functions. Speed is as rough as the rock, so it packs worst.
    private static readonly ImmutableArray<double> LatestShares = [0.3, 0.65, 0.2, 0.2];

    internal static IEnumerable<ReadOnlyMemory<byte>> Encode(ReportFrames report, ReportSummary summary)
    {
        // In order of worth, each takes at most a share of the room that is left, and the earlier steps take the rest.
        var room = Math.Max(0, Room - RoomForNumbers * report.Frames.Length);
        var permeability = PageData.Permeability(report.Medium, room / 100 * 35, report.Stride);
        room -= permeability.Text.Length;
        PackedPicture Take(Picture picture, double share)
        {
            var packed = PackedPicture.Within(picture, (int)(share * room));
            room -= packed.Text.Length;
            return packed;
        }
        var domain = PageData.Domain(report.Medium, report.Coarse, permeability);
        var coarse = report.CoarseRock is { } rock ? Take(PageData.Permeability(rock, room).Picture, 0.2) : null;
        if (report.CoarseRock is not null)
            domain["coarse cells"] = PageData.Rulers(report.CoarseRock.Grid);
        var modes = Take(report.Modes, 0.05);
        var links = report.Medium.Links.IsEmpty ? null : Take(PageData.Linked(report.Medium), 0.05);
        var trace = report.Traced is { } traced ? TraceData.Of(traced, picture => Take(picture, 0.15)) : null;
        PackedPicture[] latest = [.. report.Frames.TakeLast(1).SelectMany(frame => frame.Pictures.Zip(LatestShares, Take))];
        var earlier = PackedPicture.Within([.. report.Frames.SkipLast(1).SelectMany(frame => frame.Pictures)], room);
        var byStep = earlier.Concat(latest).Chunk(ReportFrame.PictureNames.Length);

        return HtmlPage.Encode("report", summary.Title, new()
        {
            ["facts"] = PageData.List(summary.Facts, fact => new JsonArray(fact.Label, fact.Value)),
            ["stop"] = summary.Ending ?? LastEstimate(report.Frames[^1]),
            ["fellShort"] = summary.FellShort,
            ["tolerance"] = PageData.Number(summary.Tolerance),
            ["warnings"] = PageData.List(summary.Warnings, warning => warning),
            ["notes"] = PageData.List(report.Note is null ? summary.Notes : summary.Notes.Add(report.Note), note => note),
            ["domain"] = domain,
            ["coarse"] = coarse?.ToJson(),
            ["trace"] = trace,
            ["shown"] = PageData.List(report.Maps, map => map),
            ["modes"] = modes.ToJson(),
            ["links"] = links?.ToJson(),
            ["steps"] = new JsonArray([.. report.Frames.Zip(byStep, Step)]),
        });
    }

    private static string LastEstimate(ReportFrame last) =>
        Invariant($"The solver's estimated error is {last.Estimate:0.00e+0} after step {last.Iteration}.");

    private static JsonObject Step(ReportFrame frame, PackedPicture[] pictures)
    {
        var step = new JsonObject
        {
            ["name"] = frame.Case,
            ["iteration"] = frame.Iteration,
            ["dofs"] = frame.Dofs,
            ["enriched"] = frame.Enriched,
            ["estimate"] = PageData.Number(frame.Estimate),
            ["energyError"] = PageData.Number(frame.EnergyError),
            ["l2Error"] = PageData.Number(frame.L2Error),
        };
        foreach (var (name, picture) in ReportFrame.PictureNames.Zip(pictures))
            step[name] = picture.ToJson();
        return step;
    }
}
