using System.Runtime.Intrinsics;
using CemFunctional;

namespace Benchmark;

/// <summary>Times whole <c>cem</c> processes beside their peers, and prints the ratios as a Markdown table.</summary>
/// <remarks>
/// The peers' folder adds the cases that need what is not in this repository: <c>data/</c> holds SPE10 and the Reek model, and
/// <c>reference/</c> a SciPy version of the method.
/// </remarks>
internal sealed class Cases(string cem, string? peers, string folder)
{
    private static readonly string[] Spe10Size = ["--size", "1200x2200x170"];

    private readonly bool hasSolvers = Python.HasSolvers();

    public int Run(string[] only)
    {
        (string Name, Action Run)[] cases =
        [
            ("channels", Channels), ("sources", Sources), ("scaling", Scaling), ("kernels", Kernels), ("reading", Reading),
            ("heat", Heat),
        ];
        if (!hasSolvers)
        {
            Console.Error.WriteLine("BoomerAMG and CHOLMOD are left out, and the channels are the library's own medium. "
                + "Install python3-scipy and python3-petsc4py-real to compare with them.");
        }
        if (peers is not null)
            cases = [.. cases, ("startup", Startup), ("traffic", StepTraffic)];
        if (peers is not null && hasSolvers)
            cases = [.. cases, ("spe10", Spe10), ("two-point", TwoPoint)];
        if (peers is not null && Directory.Exists(Path.Combine(peers, "reference")))
            cases = [.. cases, ("paper", Paper), ("reek", Reek)];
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
        var peer = Python.Run([Path.Combine(peers!, "reference", "run.py"), .. flags]);
        Compare("paper's settings", 7, flags, $"SciPy {peer.Seconds:G3} s", ours => $"{peer.Seconds / ours:F0} times as fast");
    }

    private void Channels()
    {
        var amg = hasSolvers ? Python.Seconds("boomeramg", Field(1024)) : 0;
        var cholmod = hasSolvers ? Python.Seconds("cholmod", Field(1024)) : 0;
        var peer = hasSolvers ? $"BoomerAMG {amg:G3} s, CHOLMOD {cholmod:G3} s" : "";
        string Ratio(double ours) => hasSolvers ? $"{ours / amg:F2} and {ours / cholmod:F2} of their time" : "";
        Compare("1024² channels", 7, [Field(1024)], peer, Ratio);
        var adaptive = Solve(3, Field(1024), "--method", "adaptive");
        Row("1024² channels, adaptively", Cost(adaptive), peer, Ratio(adaptive.Seconds));
    }

    private void Spe10()
    {
        var amg = Python.Seconds("boomeramg", [.. Spe10Rock(), "--drop"]);
        string Ratio(double ours) => $"{ours / amg:F2} of its time";
        var single = Compare("SPE10", 3, [.. Spe10Drop(), "--no-bounds"], $"BoomerAMG {amg:G3} s", Ratio);
        WithBounds("SPE10", Spe10Drop(), amg);

        // Pairs of wells, spread evenly through a closed box.
        const int count = 16;
        string Well(int n, int rate) => $"{n / 2},{1 + 37 * n % 60},{1 + 89 * n % 220},{1 + 31 * n % 85},{rate}";
        var patterns = Path.Combine(folder, "patterns.csv");
        File.WriteAllLines(patterns, ["case,i,j,k,rate", .. Enumerable.Range(0, 2 * count).Select(n => Well(n, 1 - n % 2 * 2))]);
        var many = Solve(3, [.. Spe10Rock(), "--pressure", "none", "--sources", patterns]);
        Row($"{count} sources on SPE10", Cost(many), $"one run {single.Seconds:G3} s",
            $"{many.Seconds / count / single.Seconds:F2} of a run each");
    }

    private void TwoPoint()
    {
        var amg = Python.Seconds("boomeramg", [.. Spe10Rock(), "--drop", "--scheme", "two-point"]);
        string[] flags = [.. Spe10Drop(), "--scheme", "two-point"];
        string Ratio(double ours) => $"{ours / amg:F2} of its time";
        Compare("SPE10, two-point", 5, [.. flags, "--no-bounds"], $"BoomerAMG {amg:G3} s", Ratio);
        WithBounds("SPE10, two-point", flags, amg);
    }

    private void Reek()
    {
        var model = Data("decks/reek/REEK.INIT");
        const string solve = "import sys, time, initfile; model = initfile.Model(sys.argv[1]); start = time.perf_counter(); "
            + "model.solve({(8, 12, 3): 1, (30, 50, 9): -1}); print('{\"seconds\": %g}' % (time.perf_counter() - start))";
        var direct = Python.Run(["-c", solve, model], ("PYTHONPATH", Path.Combine(peers!, "reference")))["seconds"];
        foreach (var method in new[] { "sweep", "adaptive" })
        {
            var ours = Solve(7, model, "--well", "8,12,3=1", "--well", "30,50,9=-1", "--method", method);
            Row($"Reek, {method}", Cost(ours), $"SciPy's sparse LU {direct:G3} s", $"{ours.Seconds / direct:F2} of its time");
        }
    }

    // The share is taken within one run, so that a busy spell cannot pass for the bounds' cost.
    private void WithBounds(string name, string[] flags, double amg)
    {
        var run = Solve(5, flags);
        var bounds = run.Json.GetProperty("seconds").GetProperty("interval").GetDouble();
        Row($"{name}, with bounds", Cost(run), $"BoomerAMG {amg:G3} s",
            $"{run.Seconds / amg:F2} of its time; the bounds add {bounds / (run.Seconds - bounds):P0}");
    }

    private string[] Spe10Drop() => [.. Spe10Rock(), "--pressure", "ymin=1", "--pressure", "ymax=0"];

    private void StepTraffic()
    {
        var blocks = Solve(1, [.. Spe10Rock(), "--method", "sweep", "--iterations", "0"]).Json.GetProperty("blocks");
        var counts = string.Join('x', blocks.EnumerateArray());
        Console.Write(Child(["traffic", Data("spe10/kx.npy"), Data("spe10/kz.npy"), counts]).Output);
    }

    private string[] Spe10Rock() => [Data("spe10/kx.npy"), "--kz", Data("spe10/kz.npy"), .. Spe10Size];

    private void Sources()
    {
        var times = Child(["sources", Field(1024)]);
        foreach (var (key, name) in new[] { ("offline", "the offline space"), ("carried", "the enriched space") })
        {
            Row($"a further source on {name}, 1024², adaptively", $"{times[key]:G3} s", $"first solve {times["first"]:G3} s",
                $"{times[key] / times["first"]:F2}");
        }
    }

    private static void Heat()
    {
        var run = Child(["heat"]);
        Row($"1,000 heat steps, 512², {run["Dofs"]} unknowns", $"{run["coarse"]:G3} s, {run["setUp"]:G3} s of it set-up",
            $"our fine Cholesky factor {run["fine"]:G3} s",
            $"{run["coarse"] / run["fine"]:F3} of its time; errors {run["l2"]:P2} in L² and {run["energy"]:P1} in energy");
    }

    private void Scaling()
    {
        var (small, large) = (Solve(5, Field(1024)), Solve(3, Field(3200)));
        Row("3200² channels", Cost(large), $"1024²: {Cost(small)}", $"{large.Seconds / small.Seconds:F1} times as long");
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

    // Rows for all threads, for one, and without AVX-512 where there is any. They take turns, so that a busy spell on the machine
    // falls on all alike. Returns the run on all threads.
    private Timed Compare(string name, int runs, string[] flags, string peer, Func<double, string> ratio)
    {
        string[] words = ["solve", .. flags, "--json"];
        List<(string Name, Func<Timed> Run)> ways =
        [
            ($"{Environment.ProcessorCount} threads", () => Timed.Run(cem, words)),
            ("1 thread", () => Timed.Run(cem, [.. words, "--threads", "1"])),
            ("two runs at once, on 1 thread each", () => Timed.Together(() => Timed.Run(cem, [.. words, "--threads", "1"]))),
        ];
        if (Vector512.IsHardwareAccelerated)
            ways.Add(("without AVX-512", () => Timed.Run(cem, words, ("DOTNET_EnableAVX512", "0"))));
        var rounds = Enumerable.Range(0, runs).Select(_ => ways.ConvertAll(way => way.Run())).ToList();
        var medians = ways.Select((_, n) => Timed.Median(rounds.Select(round => round[n]))).ToList();
        foreach (var n in Enumerable.Range(0, ways.Count).Where(n => n != 2))
            Row($"{name}, {ways[n].Name}", Cost(medians[n]), peer, ratio(medians[n].Seconds));
        // Two runs that share nothing but the machine show how much a second core can give.
        Row($"{name}, all threads against one", $"{medians[1].Seconds / medians[0].Seconds:F2} times as fast",
            $"{ways[2].Name}: {2 * medians[1].Seconds / medians[2].Seconds:F2}", "");
        return medians[0];
    }

    // cem exits with 0 only if it reached its tolerance.
    private Timed Solve(int runs, params string[] flags) =>
        Timed.Median(runs, () => Timed.Run(cem, ["solve", .. flags, "--json"]));

    private string Data(string name) => Path.Combine(peers!, "data", name);

    private string Field(int cells)
    {
        var path = Path.Combine(folder, $"channels{cells}.{(hasSolvers ? "npy" : "txt")}");
        if (File.Exists(path))
            return path;
        if (hasSolvers)
        {
            Python.WriteMedium("channels", $"{cells}", path);
            return path;
        }
        var rows = Media.Channels(cells, 1e6).Permeability(Axis.X).Chunk(cells);
        File.WriteAllLines(path, rows.Select(row => string.Join(' ', row)));
        return path;
    }
}
