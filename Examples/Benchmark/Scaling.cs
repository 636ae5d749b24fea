using System.Globalization;
using System.Text.Json;

namespace Benchmark;

/// <summary>Several ranks against one process, on the Berea image; and a step's messages, with a cluster's model.</summary>
internal sealed class Scaling(Options options, Inputs inputs)
{
    // So many ranks cut the image 4 x 4 x 4, so that some have neighbours on all six sides.
    private const int CountedRanks = 64;

    private static readonly (string Name, string Launcher)[] Mpis = [("Open MPI", "mpiexec.openmpi"), ("MPICH", "mpiexec.mpich")];

    // Open MPI asks to be told of more ranks than cores, and of a container's root user.
    private static readonly (string, string)[] Permissions =
    [
        ("OMPI_MCA_rmaps_base_oversubscribe", "1"), ("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
    ];

    public Table[] Tables =>
    [
        new("ranks", ["case", "ranks", "one process", "ratio"],
            [("rank-time", Time), ("rank-memory", Memory), ("rank-steps", Steps)]),
        new("messages", StepMessages.Columns, [("messages", Messages)]),
    ];

    private string Image => inputs.Data("images/berea.tif.gz");

    // The image stores its pores as 0.
    private string[] Solve =>
        ["solve", Image, "--transform", "1-v", "--no-bounds", "--pressure", "xmin=1", "--pressure", "xmax=0", "--json"];

    private static string Installed(string program) =>
        Timed.OnPath(program) ?? throw new FileNotFoundException($"it needs `{program}`");

    private static Timed OnRanks(string launcher, int ranks, string[] command, params (string, string)[] environment) =>
        Pinned.Run(cores: 2, Installed(launcher), ["-n", $"{ranks}", .. command], [.. Permissions, .. environment]);

    private static int StepsOf(Timed run) => run.Json.GetProperty("steps").GetArrayLength() - 1;

    private Timed Alone(int threads, params string[] more) =>
        Pinned.Run(threads, options.Cem, [.. Solve, .. more, "--threads", $"{threads}"]);

    // The two sides take turns, and the best time of each counts.
    private void Time()
    {
        foreach (var (name, launcher) in Mpis)
        {
            var rounds = Enumerable.Range(0, options.Repeats)
                .Select(_ => (Ranks: OnRanks(launcher, 2, [options.Cem, .. Solve, "--threads", "1"]), Alone: Alone(2))).ToArray();
            var (ranks, alone) = (rounds.Min(round => round.Ranks.Seconds), rounds.Min(round => round.Alone.Seconds));
            Table.Row($"two ranks of one thread under {name}, against two threads", $"{ranks:F1} s", $"{alone:F1} s",
                $"**{ranks / alone:F2}**");
        }
    }

    // GNU time gives each process's peak in units of 1,024 bytes.
    private void Memory()
    {
        double Largest(int ranks)
        {
            var peaks = inputs.Temporary($"peaks{ranks}");
            OnRanks(Mpis[0].Launcher, ranks, [Installed("time"), "-a", "-o", peaks, "-f", "%M", options.Cem, .. Solve]);
            return File.ReadLines(peaks).Max(line => double.Parse(line, CultureInfo.InvariantCulture)) * 1024 / 1e9;
        }

        var (four, one) = (Largest(4), Largest(1));
        Table.Row("the largest rank's memory, of four", $"{four:F2} GB", $"{one:F2} GB", $"**{four / one:F2}**");
    }

    private void Steps()
    {
        foreach (var side in (int[])[200, 400])
        {
            string[] crop = ["--crop", $"1:{side},1:{side},1:{side}"];
            var (many, one) = (StepsOf(OnRanks(Mpis[0].Launcher, 16, [options.Cem, .. Solve, .. crop])), StepsOf(Alone(2, crop)));
            Table.Row($"steps on 16 ranks, {side}³", $"{many}", $"{one}", $"**{(double)many / one:F2}**");
        }
    }

    private void Messages()
    {
        string[] child = [Environment.ProcessPath!, "--child", "messages", Image];
        var counted = OnRanks(Mpis[0].Launcher, CountedRanks, child, [.. Traffic.Runtime, ("TERM", "dumb")]).Json
            .Deserialize<StepMessages>()!;
        counted.PrintRows();

        // The first cycle is timed with the building of the levels, so the cost of a step is taken between two runs.
        new ClusterModel(counted, stepSeconds: (SecondsOfSteps(12) - SecondsOfSteps(2)) / 10).Print();
    }

    private double SecondsOfSteps(int steps)
    {
        var laps = Alone(1, "--method", "sweep", "--iterations", $"{steps}").Json.GetProperty("seconds");
        return laps.GetProperty("indicators").GetDouble() + laps.GetProperty("galerkin").GetDouble();
    }
}
