using System.Diagnostics;
using System.Text.Json;

namespace Benchmark;

/// <summary>A whole process: its wall time, its peak memory, and what it printed.</summary>
internal sealed record Timed(double Seconds, double Gigabytes, string Output)
{
    /// <summary>The JSON that ends the output.</summary>
    public JsonElement Json =>
        JsonDocument.Parse(Output[(Output.LastIndexOf("\n{", StringComparison.Ordinal) + 1)..]).RootElement;

    public double this[string key] => Json.GetProperty(key).GetDouble();

    /// <summary>Where a program is installed, if it is.</summary>
    public static string? OnPath(string program) => (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, program)).FirstOrDefault(File.Exists);

    public static Timed Median(int runs, Func<Timed> run) => Median(Enumerable.Range(0, runs).Select(_ => run()));

    public static Timed Median(IEnumerable<Timed> runs)
    {
        var sorted = runs.OrderBy(timed => timed.Seconds).ToArray();
        return sorted[sorted.Length / 2];
    }

    /// <summary>The slower of two that run at once.</summary>
    public static Timed Together(Func<Timed> run)
    {
        var other = Task.Run(run);
        return new[] { run(), other.Result }.MaxBy(timed => timed.Seconds)!;
    }

    public static Timed Run(string program, IEnumerable<string> arguments, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        // With these set, OpenBLAS can run at half its speed.
        start.Environment.Remove("OPENBLAS_CORETYPE");
        start.Environment.Remove("OPENBLAS_L2_SIZE");
        start.Environment["PYTHONDONTWRITEBYTECODE"] = "1";
        foreach (var (name, value) in environment)
            start.Environment[name] = value;
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(start)!;
        var (output, peak) = (process.StandardOutput.ReadToEndAsync(), 0L);
        var errors = process.StandardError.ReadToEndAsync();
        while (!process.WaitForExit(25))
            peak = Math.Max(peak, PeakBytes(process));
        var seconds = clock.Elapsed.TotalSeconds;
        return process.ExitCode == 0
            ? new(seconds, peak / 1e9, output.Result)
            : throw new InvalidOperationException(
                $"{program} {string.Join(' ', arguments)} exited with {process.ExitCode}. {errors.Result}");
    }

    private static long PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0; // It has just ended.
        }
    }
}
