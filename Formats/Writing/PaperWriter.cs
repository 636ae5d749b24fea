using System.Text.Json.Nodes;

namespace CemFunctional.Formats;

/// <summary>The paper's tables and figures beside ours, as one HTML file.</summary>
internal static class PaperWriter
{
    private const int RoomForPicture = 500_000;

    internal static IEnumerable<ReadOnlyMemory<byte>> Encode(
        IEnumerable<(ReportFrames Ours, PaperTable Published)> runs, IEnumerable<(string Label, string Value)> facts) =>
        HtmlPage.Encode("paper", "The experiments of Pun and Cheung, rerun", new()
        {
            ["facts"] = PageData.List(facts, fact => new JsonArray(fact.Label, fact.Value)),
            ["examples"] = PageData.List(runs.GroupBy(run => run.Published.Example), Example),
        });

    private static JsonObject Example(IGrouping<string, (ReportFrames Ours, PaperTable Published)> runs)
    {
        var first = runs.First().Ours;
        return new()
        {
            ["title"] = runs.Key,
            ["domain"] = PageData.Domain(first.Medium, first.Coarse, PageData.Permeability(first.Medium, RoomForPicture)),
            ["runs"] = PageData.List(runs, run => Run(run.Ours, run.Published)),
        };
    }

    private static JsonObject Run(ReportFrames ours, PaperTable published) => new()
    {
        ["theta"] = PageData.Number(published.Theta),
        ["ours"] = Table(Rate(ours.Frames), ours.Frames.Select(Row)),
        ["published"] = Table(published.Rate, published.Rows),
        ["online"] = PackedPicture.Within(Picture.Counts(ours.Coarse.NodeShape, ours.Online), RoomForPicture).ToJson(),
    };

    private static (int Dofs, double L2Error, double EnergyError) Row(ReportFrame frame) =>
        frame is { L2Error: { } l2, EnergyError: { } energy }
            ? (frame.Dofs, l2, energy)
            : throw new CemException("runs", "A step has no true errors. Add each to its report with the reference solution.");

    // A run of one step has none.
    private static double? Rate(ImmutableArray<ReportFrame> frames) =>
        frames.Zip(frames.Skip(1), (before, after) => (double?)Math.Pow(Row(after).EnergyError / Row(before).EnergyError, 2))
            .Max();

    private static JsonObject Table(double? rate, IEnumerable<(int Dofs, double L2Error, double EnergyError)> rows) => new()
    {
        ["rate"] = PageData.Number(rate),
        ["rows"] = PageData.List(rows, row => new JsonObject
        {
            ["dofs"] = row.Dofs,
            ["l2Error"] = PageData.Number(row.L2Error),
            ["energyError"] = PageData.Number(row.EnergyError),
        }),
    };
}
