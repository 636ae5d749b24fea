using CemFunctional;

namespace Benchmark;

/// <summary>Times whole <c>cem</c> processes beside their peers, and prints the ratios as a Markdown table.</summary>
/// <remarks>
/// Without the peers' folder, only the cases that compare us with ourselves or OpenBLAS run, on the built-in medium.
/// </remarks>
internal sealed class Cases(string cem, string? peers, string folder)
{
    private const string Python = "/usr/bin/python3";

    public int Run(string[] only)
    {
        (string Name, Action Run)[] cases =
        [
            ("channels", Channels), ("sources", Sources), ("scaling", Scaling), ("kernels", Kernels), ("reading", Reading),
        ];
        if (peers is not null)
            cases = [.. cases, ("startup", Startup), ("paper", Paper), ("spe10", Spe10)];
        if (only.Except(cases.Select(known => known.Name)).FirstOrDefault() is { } unknown)
        {
            var names = string.Join(", ", cases.Select(known => known.Name));
            Console.Error.WriteLine($"There is no case {unknown}. Choose from {names}.");
            return 2;
        }
        Console.WriteLine("| case | ours | peer | ratio |\n|---|---|---|---|");
        foreach (var (_, run) in cases.Where(known => only.Length == 0 || only.Contains(known.Name)))
            run();
        return 0;
    }

    private static void Row(string name, string ours, string peer, string ratio) =>
        Console.WriteLine($"| {name} | {ours} | {peer} | {ratio} |");

    private static string Cost(Timed timed) => $"{timed.Seconds:G3} s, {timed.Gigabytes:F2} GB";

    private static Timed Child(string[] arguments, params (string, string)[] environment) =>
        Timed.Run(Environment.ProcessPath!, ["--child", .. arguments], environment);

    private void Paper()
    {
        string[] flags =
        [
            Data("generated/channels256.npy"), "--blocks", "16x16", "--source", "((x-0.5)^2+(y-0.5)^2)^(-0.25)", "--modes", "2",
            "--localization", "truncated", "--layers", "2", "--online-layers", "3", "--iterations", "3",
        ];
        var peer = Timed.Run(Python, [Path.Combine(peers!, "reference", "run.py"), .. flags]);
        foreach (var (threads, ours) in BothWays(5, flags))
        {
            Row($"paper's settings, {threads}", Cost(ours), $"SciPy {peer.Seconds:G3} s",
                $"{peer.Seconds / ours.Seconds:F0} times as fast");
        }
    }

    private void Channels()
    {
        var runs = BothWays(5, [Field(1024)]);
        var (amg, cholmod) = peers is null ? default : (Peer("amg", Field(1024)), Peer("cholmod", Field(1024)));
        foreach (var (threads, ours) in runs)
        {
            Row($"1024² channels, {threads}", Cost(ours), peers is null ? "" : $"BoomerAMG {amg:G3} s, CHOLMOD {cholmod:G3} s",
                peers is null ? "" : $"{ours.Seconds / amg:F2} and {ours.Seconds / cholmod:F2} of their time");
        }
        Row("1024² channels, all threads against one", "", "", $"{runs[1].Ours.Seconds / runs[0].Ours.Seconds:F2} times as fast");
    }

    private void Spe10()
    {
        string[] size = ["--size", "1200x2200x170"];
        var amg = Peer("amg", [Data("spe10/kx.npy"), Data("spe10/kz.npy"), .. size, "--drop"]);
        string[] flags =
            [Data("spe10/kx.npy"), "--kz", Data("spe10/kz.npy"), .. size, "--pressure", "ymin=1", "--pressure", "ymax=0"];
        foreach (var (threads, ours) in BothWays(1, flags))
        {
            Row($"SPE10, {threads}", $"{Cost(ours)}, {ours["effective_permeability"]:F1} mD", $"BoomerAMG {amg:G3} s",
                $"{ours.Seconds / amg:F1} of its time");
        }
    }

    private void Sources()
    {
        var times = Child(["sources", Field(1024)]);
        foreach (var (key, name) in new[] { ("offline", "the offline space"), ("carried", "the enriched space") })
        {
            Row($"a further source on {name}, 1024²", $"{times[key]:G3} s", $"first solve {times["first"]:G3} s",
                $"{times[key] / times["first"]:F2}");
        }
    }

    private void Scaling()
    {
        var (small, large) = (Solve(3, Field(512)), Solve(3, Field(1620)));
        var cells = Math.Pow(1620.0 / 512, 2);
        Row("1620² against 512², for each cell", Cost(large), Cost(small),
            $"{large.Seconds / small.Seconds / cells:F2} of the time, "
            + $"{large.Gigabytes / small.Gigabytes / cells:F2} of the memory");
    }

    private static void Kernels()
    {
        var seen = new HashSet<double>();
        foreach (var off in new[] { "DOTNET_EnableNothing", "DOTNET_EnableAVX512", "DOTNET_EnableAVX2" })
        {
            var speeds = Child(["kernels"], (off, "0"), ("OPENBLAS_NUM_THREADS", "1"));
            foreach (var kernel in seen.Add(speeds["bits"]) ? ["product", "Cholesky"] : Array.Empty<string>())
            {
                var (ours, peer) = (speeds[kernel], speeds[$"OpenBLAS {kernel}"]);
                Row($"{kernel}, n = 256, {speeds["bits"]}-bit", $"{ours:F1} GFLOP/s", $"OpenBLAS {peer:F1}",
                    $"{ours / peer:F2} of its speed");
            }
        }
    }

    private void Startup()
    {
        var bare = Timed.Median(9, () => Timed.Run(cem, ["--version"]));
        var ours = Solve(9, Data("spe10/layer85.txt"), "--size", "1200x2200", "--pressure", "ymin=1", "--pressure", "ymax=0");
        Row("one SPE10 layer", $"{ours.Seconds:F2} s", $"`cem --version` {bare.Seconds:F2} s",
            $"{ours.Seconds - bare.Seconds:F2} s more");
    }

    private void Reading()
    {
        var (small, large) = (Read(85), Read(850));
        Row("reading 3.4 million numbers of text", Cost(small), "", "");
        Row("reading ten times as many", Cost(large), "",
            $"{large.Seconds / small.Seconds:F1} of the time, {large.Gigabytes / small.Gigabytes:F1} of the memory");
    }

    // A flat list of kx, ky and kz, six to a line, as SPE10's own file has it.
    private Timed Read(int layers)
    {
        var (path, random) = (Path.Combine(folder, "list.dat"), new Random(1));
        using (var file = File.CreateText(path))
        {
            for (var n = 1; n <= 3 * 60 * 220 * layers; n++)
                file.Write($"{Math.Exp(14 * random.NextDouble() - 5):G6}{(n % 6 == 0 ? '\n' : '\t')}");
        }
        return Timed.Median(3, () => Timed.Run(cem, ["info", path, "--cells", $"60x220x{layers}", "--json"]));
    }

    // The two take turns, so that a busy spell on the machine falls on both alike.
    private (string Threads, Timed Ours)[] BothWays(int runs, string[] flags)
    {
        var pairs = Enumerable.Range(0, runs)
            .Select(_ => (All: Solve(1, flags), One: Solve(1, [.. flags, "--threads", "1"]))).ToList();
        return
        [
            ($"{Environment.ProcessorCount} threads", Timed.Median(pairs.Select(pair => pair.All))),
            ("1 thread", Timed.Median(pairs.Select(pair => pair.One))),
        ];
    }

    // cem exits with 0 only if it reached its tolerance.
    private Timed Solve(int runs, params string[] flags) =>
        Timed.Median(runs, () => Timed.Run(cem, ["solve", .. flags, "--json"]));

    private double Peer(string method, params string[] arguments) =>
        Timed.Run(Python, [Path.Combine(peers!, "reference", "peers.py"), method, .. arguments])["seconds"];

    private string Data(string name) => Path.Combine(peers!, "data", name);

    private string Field(int cells)
    {
        var path = Path.Combine(folder, $"channels{cells}");
        if (File.Exists(path))
            return path;
        if (peers is null)
        {
            File.WriteAllLines(
                path, Media.Channels(cells, 1e6).Permeability(Axis.X).Chunk(cells).Select(row => string.Join(' ', row)));
            return path;
        }
        Timed.Run(Python,
            ["-c", $"import sys, numpy, media; numpy.save(open(sys.argv[1], 'wb'), media.channels({cells}, 1, 1e6))", path],
            ("PYTHONPATH", Path.Combine(peers, "reference")));
        return path;
    }
}
