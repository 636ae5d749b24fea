using System.Runtime.InteropServices;
using CemFunctional.Cli;

namespace CemFunctional.Properties;

public sealed class ImageCommandTests : IDisposable
{
    private const string Diagonal = "1 1 0 0\n0 0 1 1\n1 1 1 1\n";

    private readonly Desk desk = new();

    private System.Text.Json.Nodes.JsonNode Page => Written.Data(File.ReadAllText(Path.Combine(desk.Out, "report.html")));

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData("", "two-point", "note:")]
    [InlineData(" --scheme dg", "dg", "warning:")]
    [InlineData(" --penalty 5", "dg", "warning:")]
    [InlineData(" --scheme two-point", "two-point", null)]
    public void A_segmented_image_that_would_leak_gets_the_two_point_scheme(string flags, string scheme, string said)
    {
        var call = Call.Of($"solve --json{flags}", desk.Write("rock", Diagonal));
        var about = call.Errors.Split('\n').SingleOrDefault(line => line.Contains("a corner or", StringComparison.Ordinal));
        Assert.Equal((scheme, said), ((string)call.Json["scheme"], about?.Split(' ')[0]));
    }

    [Fact]
    public void Rock_of_many_values_or_without_such_contacts_keeps_the_papers_scheme()
    {
        static Scheme DefaultFor(Func<int, double> permeability) => Method.For(
            Medium.Create(Grid.Uniform([6, 6]), Enumerable.Range(0, 36).Select(permeability)).ThrowIfFail(), null).Scheme;
        Assert.Equal(Scheme.TwoPoint, DefaultFor(cell => cell is 1 or 6 ? 0 : 1 + cell % 15));
        Assert.Equal(Scheme.Dg(), DefaultFor(cell => cell is 1 or 6 ? 0 : 1 + cell % 16));
        Assert.Equal(Scheme.Dg(), DefaultFor(cell => cell == 1 ? 0 : 1 + cell % 2));
        Assert.Equal(Scheme.Dg(), DefaultFor(_ => 1));
    }

    // In the two-point scheme a dead end of one cell carries nothing, so half of the box conducts.
    [Theory]
    [InlineData("1 1 1\n0 1 0\n", "")]
    [InlineData("1 1 1\n0 2 0\n", " --phases 0=0,1=1,2=20")]
    public void A_crop_without_such_contacts_has_the_scheme_of_its_scan(string crop, string flags)
    {
        var result = Call.Of($"upscale --axis x --json{flags}", desk.Write("rock", crop)).Json;
        Assert.Equal("two-point", (string)result["scheme"]);
        Assert.Equal(0.5, (double)result["effective_permeability"]["x"], 1e-7);
    }

    [Fact]
    public void Straight_pores_have_a_tortuosity_of_one_and_blocked_ones_none_that_is_finite()
    {
        var call = Call.Of("upscale --json --out", desk.Out, desk.Write("rock", "3 3 3\n0 0 0\n3 3 3\n0 0 0\n0 0 0\n"));

        Assert.Equal(0.4, (double)call.Json["active_fraction"], 1e-15);
        Assert.Equal(1, (double)call.Json["tortuosity"]["x"], 1e-7);
        Assert.Null(call.Json["tortuosity"]["y"]);
        Assert.Equal(2.5, (double)call.Json["formation_factor"]["x"], 1e-7);
        Assert.Contains("not a Stokes permeability", call.Errors, StringComparison.Ordinal);
        Assert.Equal(["Drop along x", "Drop along y"], Page["steps"].AsArray().Select(step => (string)step["name"]));
        Assert.Equal(["Effective permeability along x", "1.2"], Page["facts"][0].AsArray().Select(text => (string)text));
        Assert.Null(Call.Of("upscale --json", desk.Write("rock", "1 2\n0 1\n")).Json["tortuosity"]);
    }

    [Fact]
    public void Only_the_axes_that_are_asked_for_are_solved_and_wells_count_from_the_crop()
    {
        var axes = Call.Of("upscale misreads/grains.npy --axis z --axis x --json").Json["effective_permeability"];
        Assert.Equal(["x", "z"], axes.AsObject().Select(axis => axis.Key));

        var cropped = Call.Of("solve --crop 2:4,2: --well 1,2=1 --pressure xmax=0 --json", desk.Write("whole", Diagonal));
        var alone = Call.Of("solve --well 1,2=1 --pressure xmax=0 --json", desk.Write("part", "0 1 1\n1 1 1\n"));
        Assert.Equal(alone.Json["wells"].ToJsonString(), cropped.Json["wells"].ToJsonString());
    }

    [Theory]
    [InlineData("upscale misreads/pocket.txt --axis z", "--axis: A 2D problem")]
    [InlineData("info misreads/pocket.txt --crop 1:6,1:5", "5 cells along x")]
    [InlineData("info misreads/pocket.txt --crop 3:2,1:5", "ends before it starts")]
    [InlineData("info misreads/pocket.txt --crop 0:2,1:5", "below 1")]
    [InlineData("info misreads/mask.tif --crop 1:2,1:5", "3 ranges")]
    [InlineData("info misreads/mask.tif --phases 0:1", "equals sign")]
    [InlineData("info misreads/HOLE.INIT --crop 1:2,1:2,1:2", "--crop cannot change")]
    [InlineData("info misreads/volume.raw", "--cells")]
    public void A_flag_that_does_not_fit_is_refused(string line, string words)
    {
        var call = Call.Of(line);
        Assert.Equal(2, call.Exit);
        Assert.Contains(words, call.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--pressure xmin=105 --pressure xmax=100", 100, 105)]
    [InlineData("--pressure none --well 1,1=1 --well 5,5=-1", -3, 3)]
    public void A_sealed_pocket_is_counted_and_left_out_of_the_colour_scale(string drive, double least, double greatest)
    {
        var call = Call.Of($"solve misreads/pocket.txt {drive} --json --out", desk.Out);

        var pressures = Written.Values(Page["steps"].AsArray()[^1]["pressure"]);
        Assert.Equal((1, double.NaN), ((int)call.Json["isolated_cells"], pressures[12]));
        Assert.Contains("Sealed pockets hold 1 active cell,", call.Errors, StringComparison.Ordinal);
        Assert.Equal(16, pressures.Count(pressure => pressure >= least && pressure <= greatest));
    }

    [Theory]
    [InlineData("sweep", "permeability pressure speed")]
    [InlineData("sweep --mode-threshold 0.3 --blocks 3x3", "permeability pressure speed modes")]
    [InlineData("adaptive", "permeability pressure speed modes indicators online")]
    public void A_report_shows_the_maps_that_its_method_has(string method, string maps)
    {
        Call.Of($"solve method/rough.npy --pressure xmin=1 --pressure xmax=0 --method {method} --out", desk.Out);
        Assert.Equal(maps, string.Join(' ', Page["shown"].AsArray().Select(map => (string)map)));
        Assert.Equal("Effective permeability", (string)Page["facts"][0][0]);
    }

    [Theory]
    [InlineData(true, PosixSignal.SIGHUP, true)]
    [InlineData(true, PosixSignal.SIGINT, false)]
    [InlineData(false, PosixSignal.SIGTERM, false)]
    public async Task On_Windows_a_request_to_end_waits_for_the_results(bool mustWait, PosixSignal signal, bool waits)
    {
        using var signals = new Signals(mustWait);
        var interruption = signals.Interruption;
        var handler = Task.Factory.StartNew(
            () => signals.Handle(new(signal)), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        Assert.True(interruption.WaitHandle.WaitOne(TimeSpan.FromMinutes(1)));
        Assert.Equal(waits, await Task.WhenAny(handler, Task.Delay(waits ? 200 : 60_000)) != handler);
        signals.Dispose();
        await handler.WaitAsync(TimeSpan.FromMinutes(1));
    }
}
