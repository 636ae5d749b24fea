using System.Text;
using System.Text.Json.Nodes;

namespace CemFunctional.Properties;

public sealed class SweepCommandTests : IDisposable
{
    private const string Patterns =
        "Rate;Case;I;J\r\n1;\"a;\"\"b\"\"\";1;1\r\n\r\n2;<i>\e;9;9\r\n-1;\"a;\"\"b\"\"\";50;37\r\n-2;<i>\e;10;9\r\n";
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public void A_sweep_gives_every_key_and_file_that_the_adaptive_method_does()
    {
        const string line = "solve method/rough.npy --pressure xmin=1 --pressure xmax=0 --reference --json";
        var adaptive = Call.Of(line).Json;
        var sweep = Call.Of(line, "--method", "sweep", "--out", desk.Out).Json;
        static IEnumerable<string> Keys(JsonNode run) => new[] { run, run["settings"], run["steps"][1], run["seconds"] }
            .SelectMany((part, n) => part.AsObject().Select(pair => $"{n} {pair.Key}"));
        Assert.Empty(Keys(adaptive).Except(Keys(sweep)));
        Assert.Equal(4, Directory.GetFiles(desk.Out).Length);
        Assert.InRange((double)sweep["error_bound"], (double)sweep["steps"].AsArray()[^1]["energy_error"], 1e-4);
        Assert.Equal((double)adaptive["flow"]["xmax"], (double)sweep["flow"]["xmax"], 1e-6 * (double)sweep["flow"]["xmax"]);
    }

    [Theory]
    [InlineData("--cells 501x501", "sweep")]
    [InlineData("--cells 501x501 --theta 0 --tolerance 10", "adaptive")]
    [InlineData("--cells 501x501 --size 1000x1 --pressure xmin=1 --pressure xmax=0", "sweep")]
    public void Large_grids_are_swept_unless_steered(string flags, string method)
    {
        var call = Call.Of($"solve channels --json {flags}");
        Assert.Equal((0, method, "converged"), (call.Exit, (string)call.Json["method"], (string)call.Json["stop"]));
    }

    [Theory]
    [InlineData("", false)]
    [InlineData("--mode-threshold 0", false)]
    [InlineData("--mode-threshold 0.1", true)]
    public void A_sweep_has_an_offline_space_only_above_a_threshold_of_zero(string flags, bool hasSpace)
    {
        var run = Call.Of($"solve method/rough.npy --blocks 5x4 --method sweep --json {flags}".TrimEnd()).Json;
        Assert.Equal(("converged", hasSpace), ((string)run["stop"], (int)run["steps"][0]["dofs"] > 0));
    }

    [Fact]
    public void The_library_picks_the_method_as_the_command_does()
    {
        var outcome = new Problem(Media.Channels(501), Boundary.AllAround(), Source.Constant(1)).Solve();
        Assert.Equal((double)Call.Of("solve channels --cells 501x501 --json").Json["error_bound"], outcome.Last.ErrorBound);
    }

    [Theory]
    [InlineData("--method sweep")]
    [InlineData("--certify")]
    public void Upscale_proves_each_axis(string flags)
    {
        var plain = Call.Of("upscale method/rough.npy --blocks 5x4 --json --tolerance 1e-6").Json["effective_permeability"];
        var result = Call.Of($"upscale method/rough.npy --blocks 5x4 --json {flags}").Json;
        Assert.All(["x", "y"], axis =>
        {
            Assert.InRange((double)result["error_bound"][axis], 1e-9, 1e-4);
            Assert.Equal(1, (double)result["effective_permeability"][axis] / (double)plain[axis], 1e-7);
        });
    }

    [Theory]
    [InlineData("sweep")]
    [InlineData("adaptive")]
    public void Each_pattern_gives_what_its_wells_would_alone(string method)
    {
        var line = $"solve method/rough.npy --pressure none --method {method}";
        Call.Of(line, "--well", "9,9=2", "--well", "10,9=-2", "--out", desk.Out);
        var (alone, pressure) = (desk.Result, File.ReadAllBytes(Path.Combine(desk.Out, "pressure.npy")));

        var call = Call.Of(line, "--sources", desk.Write("patterns.csv", Patterns), "--out", desk.Out);

        var cases = desk.Result["cases"].AsArray();
        Assert.Equal((0, false), (call.Exit, call.Output.Contains('\e', StringComparison.Ordinal)));
        Assert.Equal(["a;\"b\"", "<i>\e"], cases.Select(each => (string)each["name"]));
        Assert.Equal(alone["wells"].ToJsonString(), cases[1]["wells"].ToJsonString());
        var both = File.ReadAllBytes(Path.Combine(desk.Out, "pressure.npy"));
        Assert.Contains("'shape': (2, 37, 50)", Encoding.Latin1.GetString(both[..128]), StringComparison.Ordinal);
        Assert.Equal(pressure[128..], both[(128 + 8 * 37 * 50)..]);
    }

    [Theory]
    [InlineData("sep=;\ncase;i;j;rate\na;2;3;1,5")]
    [InlineData("Wells, by rate\n\n\"Case\"\tI\tJ\t\"Rate\"\tnote\r\na\t2\t3\t1.5\tnew, deep")]
    public void Patterns_are_read_as_spreadsheets_save_them(string text) => Assert.Equal(
        new Wellbore(new(1, 2), Layers: 1, 1.5),
        WellPattern.Read("a.csv", Encoding.UTF8.GetBytes(text), Media.Channels(4))
            .ThrowIfFail()[0].Wells[0]);

    [Theory]
    [InlineData("case,i,j,rate\na,1,1,1\n\na,51,1,-1", "line 4: i is 51")]
    [InlineData("case,i,j,rate\n\"a\nb\",1,1,1\na,1.5,1,-1", "line 4: i is 1.5")]
    [InlineData("case,i,j,rate\na,1,1,nan", "line 2: rate is 'nan'")]
    [InlineData("case,i,j,rate\na,1,1,0,5", "line 2: it has 5 fields")]
    [InlineData("case,i,j,rate\n,1,1,0", "line 2: its case has no name")]
    [InlineData("case,i,j,rate\n\"a,1,1,0", "line 2: a quote is never closed")]
    [InlineData("case,i,j,k,rate\na,1,1,2,0", "line 2: k is 2")]
    [InlineData("a,1,1,1\na,2,2,-1", "line 1: 0 columns are named 'case'")]
    [InlineData("case,i,j,rate", "no well")]
    [InlineData("case,i,j,rate\na,1,1,0\nb,1,1,1", "line 3, case 'b': The box is sealed")]
    public void A_bad_row_is_refused_with_its_line_before_any_solve(string text, string words)
    {
        var call = Call.Of("solve method/rough.npy --pressure none --sources", desk.Write("patterns.csv", text));
        Assert.Equal((2, false), (call.Exit, call.Output.Contains("steps", StringComparison.Ordinal)));
        Assert.Contains(words, call.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1.001e-5, "1.01e-05")]
    [InlineData(9.996e-5, "1.00e-04")]
    [InlineData(0, "0.00e+00")]
    public void A_printed_bound_is_rounded_up(double bound, string text) => Assert.Equal(text, Cli.Words.UpperBound(bound));
}
