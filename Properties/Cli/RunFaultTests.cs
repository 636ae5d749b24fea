using System.Diagnostics;

namespace CemFunctional.Properties;

/// <summary>What the tool does when a run goes wrong.</summary>
public sealed class RunFaultTests : IDisposable
{
    private const string Drop = "--pressure xmin=1 --pressure xmax=0";

    private readonly Desk desk = new();

    private string[] Files => [.. Directory.GetFiles(desk.Out).Select(Path.GetFileName).Order(StringComparer.Ordinal)];

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData("TERM")]
    [InlineData("HUP")]
    public void A_signal_saves_the_last_step(string signal)
    {
        // Under nohup the tool would inherit a SIGHUP that is ignored, and rightly run on.
        using var run = Start("exec env --default-signal=HUP "
            + $"cem solve channels --theta 0.99 --tolerance 1e-14 --iterations 9999 --out '{desk.Out}'");
        while (run.StandardOutput.ReadLine() is { } line && !line.StartsWith("   1 ", StringComparison.Ordinal))
            continue;
        Shell($"kill -{signal} {run.Id}");
        run.StandardOutput.ReadToEnd();
        run.WaitForExit();

        Assert.Equal((130, "interrupted"), (run.ExitCode, (string)desk.Result["stop"]));
        Assert.Equal(["pressure.npy", "report.html", "result.json", "solution.vtr"], Files);
    }

    [Fact]
    public void A_limit_on_the_address_space_counts_as_the_memory()
    {
        Assert.Equal(0, Shell("ulimit -v 3900000; exec cem solve channels --cells 32x32").Exit);
        var large = Shell("ulimit -v 3900000; exec cem solve channels --cells 2000x2000 --method adaptive");
        Assert.Equal(2, large.Exit);
        Assert.Contains("GB of memory", large.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_full_disk_under_a_stream_costs_no_result()
    {
        Assert.Equal(2, Shell("exec cem info absent 2>/dev/full").Exit);
        var mute = Shell($"exec cem solve channels --cells 32x32 --out '{desk.Out}' >/dev/full");
        Assert.Equal((1, "converged"), (mute.Exit, (string)desk.Result["stop"]));
        Assert.Contains("Standard output could not be written", mute.Errors, StringComparison.Ordinal);
    }

    // Without the variable, the runtime keeps its compiled code in a file, and could not start.
    [Theory]
    [InlineData("8", "--out", 1, "--out: Cannot write to")]
    [InlineData("0", "--out", 2, "--out: Cannot write to")]
    [InlineData("0", "--json >", 1, "Standard output could not be written")]
    public void A_limit_on_file_size_is_a_write_error(string limit, string flag, int exit, string words)
    {
        var call = Shell(
            $"ulimit -f {limit}; DOTNET_EnableWriteXorExecute=0 exec cem solve channels --cells 64x64 {flag} '{desk.Out}'");
        Assert.Equal(exit, call.Exit);
        Assert.Matches($"^error: {words}.*ulimit -f", call.Errors);
        Assert.False(Directory.Exists(desk.Out));
    }

    [Fact]
    public void Only_our_own_outdated_files_are_removed()
    {
        Call.Of("solve channels --cells 16x16 --scheme two-point --out", desk.Out);
        File.WriteAllText(Path.Combine(desk.Out, "notes.txt"), "mine");
        File.SetLastWriteTimeUtc(Path.Combine(desk.Out, "pressure.npy"), DateTime.UtcNow.AddMinutes(1));

        var call = Call.Of("upscale channels --cells 16x16 --out", desk.Out);

        Assert.Equal(["notes.txt", "pressure.npy", "report.html", "result.json"], Files);
        Assert.Contains("pressure.npy is not from this run", call.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_flag_is_no_name_for_a_folder() => Assert.Equal(2, Call.Of("solve channels --out --json").Exit);

    [Theory]
    [InlineData("1e-28", "dg")]
    [InlineData("1e10", "dg")]
    [InlineData("1e22", "dg")]
    [InlineData("1e28", "dg")]
    [InlineData("1e22", "two-point")]
    [InlineData("1e28", "two-point")]
    public void An_extreme_cell_gives_the_right_value_or_a_refusal(string value, string scheme)
    {
        Call With(string centre) => Call.Of($"solve {Drop} --json --scheme {scheme}",
            desk.Write("rock", File.ReadAllText(Call.Data("files/huge-value.txt")).Replace("3e+27", centre)));
        var isTight = value.Contains('-');

        var extreme = With(value);

        if (extreme.Exit == 2 && !isTight && value != "1e10")
            Assert.Contains("--missing", extreme.Errors, StringComparison.Ordinal);
        else
            Assert.Equal(Permeability(With(isTight ? "1e-6" : "1e8")), Permeability(extreme), 0.1);
    }

    [Theory]
    [InlineData("--layers 99", true)]
    [InlineData("--layers 2", false)]
    public void Settings_that_take_far_longer_are_warned_of_first(string flags, bool warns)
    {
        var call = Call.Of($"solve channels {flags}".Split(' '), interruptAt: "blocks");
        Assert.Equal(warns, call.Errors.Contains("times as long", StringComparison.Ordinal));
    }

    // The peaks are those of docs/performance.md.
    [Theory]
    [InlineData(256, 1, false, 0.76e9)]
    [InlineData(512, 3, false, 0.95e9)]
    [InlineData(512, 128, false, 1.41e9)]
    [InlineData(512, 1, true, 0.18e9)]
    [InlineData(512, 200, true, 0.30e9)]
    public void The_estimate_of_memory_is_near_the_measured_peak(int cells, int blocks, bool bySweeps, double peak)
    {
        var medium = Media.Channels(1);
        var method = bySweeps ? Method.Sweep(medium) : Method.Adaptive(medium);
        var given = method with { Blocks = [blocks, blocks], Resources = new() { Threads = 2 } };
        Assert.InRange(given.Bytes(Grid.Uniform([cells, cells])) / peak, 0.7, 1.5);
    }

    private static double Permeability(Call call) => (double)call.Json["effective_permeability"];

    private static Process Start(string script) => Process.Start(new ProcessStartInfo("bash", ["-c", script])
    {
        RedirectStandardOutput = true,
        RedirectStandardError = true,
        Environment = { ["PATH"] = $"{AppContext.BaseDirectory}:{Environment.GetEnvironmentVariable("PATH")}" },
    });

    private static Call Shell(string script)
    {
        using var run = Start(script);
        var output = run.StandardOutput.ReadToEnd();
        var errors = run.StandardError.ReadToEnd();
        run.WaitForExit();
        return new(run.ExitCode, output, errors);
    }
}
