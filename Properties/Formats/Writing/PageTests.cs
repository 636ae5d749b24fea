using System.Net;
using System.Text.Json.Nodes;
using CemFunctional.Formats;
using static CemFunctional.Properties.Written;

namespace CemFunctional.Properties;

public class PageTests
{
    private const string Markup = "</script></title><!--<img src=x onerror=alert(1)>&amp;\"'";
    private static readonly ReportSummary Summary = new("rock") { Ending = "Converged.", Tolerance = 1e-4 };
    private static readonly ReportFrames Empty = ReportFrames.Start(Rock, Coarse, [1, 2, 3, 4]);

    [Fact]
    public void Each_step_keeps_its_numbers_and_pictures()
    {
        var steps = Steps(Empty.Add(Step(0)).Add(Step(1, 2, 17) with { EnergyError = 0.25 }).Add(Step(2, 2)));

        Assert.Equal([10, 11, 12], steps.Select(step => (int)step["dofs"]));
        Assert.Equal([null, 0.25, null], steps.Select(step => (double?)step["energyError"]));
        Assert.Equal([0, 1, 2], steps.Select(step => Values(step["online"])[2]));
        Assert.Equal([0, 1, 1], steps.Select(step => Values(step["online"])[17]));
        Assert.Equal([11, 111, 211], steps.Select(step => Math.Round(Values(step["pressure"])[11], 9)));
        Assert.Equal(7, Values(steps[0]["speed"])[1], 1e-9);
        Assert.All(["pressure", "speed"], name => Assert.Equal(double.NaN, Values(steps[0][name])[0]));
    }

    [Fact]
    public void Two_runs_can_branch_from_one_report()
    {
        var shared = Empty.Add(Step(0));
        var (one, other) = (shared.Add(Step(1, 0)), shared.Add(Step(1, 1)));
        Assert.Single(Steps(shared));
        Assert.Equal([1, 0], Values(Steps(one)[1]["online"])[..2]);
        Assert.Equal([0, 1], Values(Steps(other)[1]["online"])[..2]);
    }

    [Fact]
    public void An_estimate_that_is_not_a_number_is_left_blank() =>
        Assert.Null(Steps(Empty.Add(Step(0) with { Estimate = double.NaN }))[0]["estimate"]);

    [Fact]
    public void A_step_that_does_not_fit_the_coarse_grid_is_refused()
    {
        Assert.Equal("nodes", Assert.Throws<CemException>(() => Empty.Add(Step(0, 18))).Setting);
        Assert.Equal("indicators", Assert.Throws<CemException>(() => Empty.Add(Step(0) with { Indicators = [1] })).Setting);
    }

    [Fact]
    public void Text_never_becomes_markup()
    {
        var summary = new ReportSummary(Markup) { Facts = [(Markup, Markup)], Ending = Markup, Warnings = [Markup] };
        var page = Text(ReportWriter.Encode(Empty, summary));

        Assert.DoesNotContain("<img", page, StringComparison.Ordinal);
        Assert.DoesNotContain("<!--", page, StringComparison.Ordinal);
        Assert.Equal(Markup, WebUtility.HtmlDecode(page.Split("<h1>")[1].Split("</h1>")[0]));
        var data = Data(page);
        Assert.All([data["stop"], data["warnings"][0], data["facts"][0][1]], text => Assert.Equal(Markup, (string)text));
    }

    [Fact]
    public void Any_locale_gives_the_same_bytes()
    {
        static IEnumerable<ReadOnlyMemory<byte>> Write() => ReportWriter.Encode(Empty.Add(Step(-1)), Summary);
        Assert.Equal(Bytes(Write()), Abroad(Write));
    }

    [Fact]
    public void A_million_cells_of_noise_over_fifty_steps_stay_under_5_MB()
    {
        var (grid, random) = (Grid.Uniform([100, 100, 100]), new Random(1));
        var noise = Field(grid.CellCount, _ => Math.Exp(10 * random.NextDouble()));
        var (medium, coarse) = (Medium.Create(grid, noise).ThrowIfFail(), new CoarseGrid(grid, [20, 20, 20], Q1.Element));
        var report = ReportFrames.Start(medium, coarse, [.. Enumerable.Repeat(3, coarse.Blocks.Length)])
            .Add(new(0, 1, 0.5, noise, [noise, noise, noise], noise[..coarse.Nodes.Length], []));
        var fifty = report with { Frames = [.. Enumerable.Repeat(report.Frames[0].Within(70_000), 50), report.Frames[0]] };

        var page = Bytes(ReportWriter.Encode(fifty, Summary));

        Assert.InRange(page.Length, 1_000_000, 5_000_000);
    }

    [Fact]
    public void The_paper_page_sets_each_run_beside_the_published_one()
    {
        var ours = Empty.Add(Step(0, 3) with { L2Error = 0.1, EnergyError = 0.2 })
            .Add(Step(1, 1, 3) with { L2Error = 0.05, EnergyError = 0.1 });
        var published = new PaperTable("Example", theta: 0.3, rate: 0.33, [(500, 0.3, 0.4)]);

        var page = Text(PaperWriter.Encode([(ours, published)], []));

        var shown = Data(page)["examples"][0]["runs"][0];
        Assert.Equal(0.25, (double)shown["ours"]["rate"]);
        Assert.Equal("""{"dofs":10,"l2Error":0.1,"energyError":0.2}""", shown["ours"]["rows"][0].ToJsonString());
        Assert.Equal("runs", Assert.Throws<CemException>(() => PaperWriter.Encode([(ours.Add(Step(2)), published)], [])).Setting);
        Assert.Equal(500, (int)shown["published"]["rows"][0]["dofs"]);
        Assert.Equal([0, 1, 0, 2], Values(shown["online"])[..4]);
    }

    private static ReportStep Step(int iteration, params ImmutableArray<int> enriched) => new(
        iteration, 10 + iteration, 0.5, Field(12, cell => 100 * iteration + cell),
        [Field(12, _ => 2), Field(12, _ => -3), Field(12, _ => 6)], Field(18, node => node), enriched);

    private static JsonArray Steps(ReportFrames report) => Data(Text(ReportWriter.Encode(report, Summary)))["steps"].AsArray();
}
