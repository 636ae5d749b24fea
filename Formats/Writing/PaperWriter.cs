using System.Text.Json.Nodes;

namespace CemFunctional.Formats;

/// <summary>The paper's tables and figures beside ours, as one HTML file.</summary>
internal static class PaperWriter
{
    private const int RoomForPicture = 500_000;

    internal static IEnumerable<ReadOnlyMemory<byte>> Encode(
        ImmutableArray<(string Label, string Value)> facts, ImmutableArray<PaperExample> examples) =>
        HtmlPage.Encode("paper", "The experiments of Pun and Cheung, rerun", new()
        {
            ["facts"] = PageData.List(facts, fact => new JsonArray(fact.Label, fact.Value)),
            ["examples"] = PageData.List(examples, Example),
        });

    private static JsonObject Example(PaperExample example) => new()
    {
        ["title"] = example.Title,
        ["domain"] = PageData.Domain(example.Medium, example.Coarse, PageData.Permeability(example.Medium, RoomForPicture)),
        ["runs"] = PageData.List(example.Runs, run => Run(run, example.Coarse.NodeShape)),
    };

    private static JsonObject Run(PaperRun run, GridIndex nodes) => new()
    {
        ["theta"] = PageData.Number(run.Theta),
        ["ours"] = Table(run.Ours),
        ["published"] = Table(run.Published),
        ["online"] = PackedPicture
            .Within(Picture.Counts(nodes, PageData.Tally([.. new int[nodes.Count]], run.Enriched)), RoomForPicture).ToJson(),
    };

    private static JsonObject Table(PaperTable table) => new()
    {
        ["rate"] = PageData.Number(table.Rate),
        ["rows"] = PageData.List(table.Rows, row => new JsonObject
        {
            ["dofs"] = row.Dofs,
            ["l2Error"] = PageData.Number(row.L2Error),
            ["energyError"] = PageData.Number(row.EnergyError),
        }),
    };
}
