using System.Text.Json;

namespace Benchmark;

/// <summary>The speed table: whole <c>cem</c> processes to a proven 1e-4, each against another time on the same cores.</summary>
/// <remarks>The two sides take turns, so that a busy spell on the machine falls on both. The best time of each counts.</remarks>
internal sealed class Speed(Options options, Inputs inputs)
{
    private const int Sources = 16;

    // Each side is within 1e-4 of its system's energy. On one block the dg scheme is the peer's conforming Q1, except that it
    // takes the sides' pressures weakly, which moves the energy far less.
    private const double SameEnergy = 2e-4;

    private static readonly string[] DropAlongX = ["--pressure", "xmin=1", "--pressure", "xmax=0"];
    private static readonly string[] DropAlongY = ["--pressure", "ymin=1", "--pressure", "ymax=0"];
    private static readonly string[] CoreHeadings = ["one core", "two cores"];

    public Table Table => new("speed",
        ["case", "against", .. options.Cores.Select(n => CoreHeadings[n - 1]), "steps", "memory", "energies differ by"],
        [
            ("spe10-two-point", () => AgainstBoomerAmg("SPE10, two-point", inputs.Spe10, isTwoPoint: true, hasDrop: true)),
            ("spe10-dg", () => AgainstBoomerAmg("SPE10, dg", inputs.Spe10, isTwoPoint: false, hasDrop: true)),
            ("channels", Channels), ("pores", Pores), ("berea", Berea), ("layers", Layers), ("spe10-sources", ManySources),
            ("interval", Interval),
        ]);

    private static string Ratio(double ours, double other) => $"{ours:F2} s / {other:F2} s = **{ours / other:F2}**";

    private static JsonElement LastStep(Timed run) => run.Json.GetProperty("steps").EnumerateArray().Last();

    private static string Steps(Timed run)
    {
        int[] counts = run.Json.TryGetProperty("cases", out var cases)
            ? [.. cases.EnumerateArray().Select(one => one.GetProperty("iterations").GetInt32())]
            : [LastStep(run).GetProperty("iteration").GetInt32()];
        return counts.Min() == counts.Max() ? $"{counts[0]}" : $"{counts.Min()} to {counts.Max()}";
    }

    private static void Row(string name, string against, Trial[] trials, Func<Trial, string> times, string energies = "")
    {
        var memory = $"{trials.Max(trial => trial.Gigabytes):F2} GB";
        Table.Row([name, against, .. trials.Select(times), Steps(trials[0].Ours), memory, energies]);
    }

    private void Channels()
    {
        var side = inputs.Side(1024);
        AgainstBoomerAmg($"channels, {side}², dg", [inputs.Generated("channels", side)], isTwoPoint: false, hasDrop: false);
    }

    private void Pores()
    {
        var side = inputs.Side(200);
        AgainstBoomerAmg($"pores, {side}³, two-point", [inputs.Generated("pores", side)], isTwoPoint: true, hasDrop: true);
    }

    private void AgainstBoomerAmg(string name, string[] rock, bool isTwoPoint, bool hasDrop)
    {
        Python.RequireSolvers();
        string[] ours = [.. rock, "--scheme", isTwoPoint ? "two-point" : "dg", "--no-bounds", .. hasDrop ? DropAlongY : []];
        string[] theirs = [.. rock, "--scheme", isTwoPoint ? "two-point" : "q1", .. hasDrop ? ["--drop"] : Array.Empty<string>()];

        // Finding how many iterations the peer needs takes several solves, so the first round does it for all.
        var known = new Dictionary<int, string[]>();
        var differences = new List<double>();
        double PeerSeconds(int cores, Timed run)
        {
            var peer = Python.Peer("boomeramg", cores, [.. theirs, .. known.GetValueOrDefault(cores, [])]);
            known[cores] = ["--iterations", $"{peer["iterations"]}"];
            differences.Add(Math.Abs(LastStep(run).GetProperty("energy").GetDouble() / peer["energy"] - 1));
            return peer["seconds"];
        }

        var trials = Trials(ours, PeerSeconds);
        Row(name, "BoomerAMG", trials, trial => Ratio(trial.Ours.Seconds, trial.OtherSeconds), $"{differences.Max():0e0}");
        if (!differences.TrueForAll(difference => difference <= SameEnergy))
            throw new InvalidOperationException($"{name}: the energies differ by more than {SameEnergy:0e0}.");
    }

    private void Berea()
    {
        var image = inputs.Data("images/berea.tif.gz");
        var (corner, side) = inputs.Corner(image);

        // The image stores its pores as 0.
        string[] flags = ["--transform", "1-v", "--no-bounds", .. DropAlongX];
        var trials = Trials([image, .. flags], (cores, _) => Solve(cores, [corner, .. flags]).Seconds);
        Row($"Berea, {2 * side}³, two-point", $"its {side}³ corner", trials,
            trial => Ratio(trial.Ours.Seconds, trial.OtherSeconds));
    }

    private void Layers()
    {
        var layers = inputs.Generated("lognormal", inputs.Side(100), inputs.Side(100), inputs.Side(30));
        var trials = Trials([layers, "--size", "10000x10000x15"], (_, _) => 0);
        Row("lognormal layers, every default", "", trials, trial => $"{trial.Ours.Seconds:F2} s");
    }

    // Pairs of wells, spread evenly through a closed box. The single run has the first pair.
    private void ManySources()
    {
        var cells = Timed.Run(options.Cem, ["info", inputs.Spe10[0], "--json"]).Json.GetProperty("cells").Deserialize<int[]>()!;
        string Cell(int well) => $"{1 + 37 * well % cells[0]},{1 + 89 * well % cells[1]},{1 + 31 * well % cells[2]}";
        var wells = Enumerable.Range(0, 2 * Sources).Select(well => $"{well / 2},{Cell(well)},{1 - well % 2 * 2}");
        var patterns = inputs.Temporary("patterns.csv");
        File.WriteAllLines(patterns, ["case,i,j,k,rate", .. wells]);

        string[] closed = [.. inputs.Spe10, "--pressure", "none"];
        string[] single = [.. closed, "--well", $"{Cell(0)}=1", "--well", $"{Cell(1)}=-1"];
        var trials = Trials([.. closed, "--sources", patterns], (cores, _) => Solve(cores, single).Seconds);
        Row($"each of {Sources} sources on SPE10", "a run with one source", trials,
            trial => Ratio(trial.Ours.Seconds / Sources, trial.OtherSeconds));
    }

    // The share is taken within one run, so that a busy spell cannot pass for the interval's cost.
    private void Interval()
    {
        static string Share(Trial trial)
        {
            var interval = trial.Ours.Json.GetProperty("seconds").GetProperty("interval").GetDouble();
            return Ratio(interval, trial.Ours.Seconds - interval);
        }

        Row("the interval on SPE10, dg", "the rest of that run", Trials([.. inputs.Spe10, .. DropAlongY], (_, _) => 0), Share);
    }

    // One trial for each number of cores. The other side is given that number, and the run of ours that it follows.
    private Trial[] Trials(string[] flags, Func<int, Timed, double> otherSeconds)
    {
        var rounds = new List<(int Cores, Timed Ours, double OtherSeconds)>();
        for (var round = 0; round < options.Repeats; round++)
        {
            foreach (var cores in options.Cores)
            {
                var ours = Solve(cores, flags);
                rounds.Add((cores, ours, otherSeconds(cores, ours)));
            }
        }
        return
        [
            .. rounds.GroupBy(round => round.Cores).Select(alike => new Trial(
                alike.MinBy(round => round.Ours.Seconds).Ours,
                alike.Min(round => round.OtherSeconds),
                alike.Max(round => round.Ours.Gigabytes))),
        ];
    }

    // cem exits with 0 only if it reached its tolerance.
    private Timed Solve(int cores, string[] flags)
    {
        var run = Pinned.Run(cores, options.Cem, ["solve", .. flags, "--threads", $"{cores}", "--json"]);
        return run.Json.GetProperty("method").ValueEquals("sweep")
            ? run
            : throw new InvalidOperationException($"{flags[0]} is too small to get the sweep by default.");
    }

    // Our fastest run, the other side's best time, and the most memory that any of our runs took.
    private sealed record Trial(Timed Ours, double OtherSeconds, double Gigabytes);
}
