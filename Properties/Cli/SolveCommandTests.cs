using System.Text.Json.Nodes;

namespace CemFunctional.Properties;

public sealed class SolveCommandTests : IDisposable
{
    private const string Cube =
        "solve method/cube.npy --blocks 3x2x2 --pressure ymin=1 --well 2,3,4=1 --theta 0.2 --iterations 2";
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData("--threads 2")]
    [InlineData("--memory 0")]
    public void The_machine_changes_no_digit(string flags) => Assert.Equal(
        Call.Timeless(Call.Of($"{Cube} --json --threads 1").Json), Call.Timeless(Call.Of($"{Cube} --json {flags}").Json));

    [Theory]
    [InlineData(Cube)]
    [InlineData("solve method/rough.npy --method sweep")]
    [InlineData("solve channels --cells 32x32 --modes 2 --partition harmonic --reference")]
    public void The_saved_settings_repeat_the_run(string line)
    {
        Assert.Equal(0, Call.Of(line, "--out", desk.Out).Exit);
        var words = desk.Result["settings"].AsObject().SelectMany(setting => setting switch
        {
            ("field", var field) => [(string)field],
            (var flag, JsonArray all) => all.SelectMany(one => new[] { $"--{flag}", (string)one }),
            (var flag, var value) => value.ToJsonString() == "true" ? [$"--{flag}"] : [$"--{flag}", (string)value],
        });
        var saved = desk.Result;
        Assert.True(saved.AsObject().Remove("files"));
        Assert.Equal(Call.Timeless(saved), Call.Timeless(Call.Of(["solve", .. words, "--json"]).Json));
    }

    [Fact]
    public void Wells_and_a_source_file_keep_to_the_files_cells_when_they_are_split()
    {
        // Two units enter the last of four unit cells in a row, so the mean pressure there is 2·(3 + 1/3).
        var (rock, source) = (desk.Write("rock", "1 1 1 1\n0 0 0 0\n"), desk.Write("source", "0 0 0 1\n0 0 0 0\n"));

        var result = Call.Of("solve --size 4x2 --refine 8 --pressure xmin=0 --well 4,1=1 --json", rock, "--source", source).Json;

        Assert.Equal(2, (double)result["flow"]["xmin"], 1e-6);
        Assert.Equal(20.0 / 3, (double)result["wells"][0]["pressure"], 0.01);
    }

    [Fact]
    public void An_infinite_gap_is_null() => Assert.Contains(
        "\"spectral_gap\": null", Call.Of("solve quirks/plain.csv --modes 99 --json").Output, StringComparison.Ordinal);

    [Fact]
    public void An_interrupted_run_keeps_its_last_finished_step()
    {
        string[] words = ["solve", "method/rough.npy", "--blocks", "6x4", "--out", desk.Out];

        var call = Call.Of(words, interruptAt: "   1    ");

        Assert.Equal((130, "interrupted"), (call.Exit, (string)desk.Result["stop"]));
        var (steps, pressure) = (desk.Result["steps"], File.ReadAllBytes(Path.Combine(desk.Out, "pressure.npy")));
        Call.Of([.. words, "--iterations", "1"]);
        Assert.Equal(desk.Result["steps"].ToJsonString(), steps.ToJsonString());
        Assert.Equal(File.ReadAllBytes(Path.Combine(desk.Out, "pressure.npy")), pressure);
    }

    [Fact]
    public void A_script_saves_the_same_files()
    {
        Call.Of("solve channels --cells 32x32 --iterations 1 --out", desk.Out);
        var report = Report.Empty;
        var outcome = new Problem(Media.Channels(32), Boundary.AllAround(), Source.Constant(1))
            .Snapshots().Auxiliary().Localize().Unfold().Run(new() { Iterations = 1 }, step => report = report.Add(step));

        Assert.All([OutputFile.Npy(outcome.Solution), OutputFile.Vtr(outcome.Solution)],
            file => Assert.Equal(File.ReadAllBytes(Path.Combine(desk.Out, file.Name)), Written.Bytes(file.Content)));
        Assert.Equal(Written.Data(File.ReadAllText(Path.Combine(desk.Out, "report.html")))["steps"].ToJsonString(),
            Written.Data(Written.Text(OutputFile.Html(report, "rock").Content))["steps"].ToJsonString());
    }
}
