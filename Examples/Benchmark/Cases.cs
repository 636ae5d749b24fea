using System.Runtime.Intrinsics;

namespace Benchmark;

/// <summary>The cases outside the speed table: other peers, the adaptive method, the kernels, starting and reading.</summary>
/// <remarks>The peers' <c>reference/</c> holds a SciPy version of the paper's method.</remarks>
internal sealed class Cases(string cem, Inputs inputs)
{
    public Table Table => new("others", ["case", "ours", "peer", "ratio"],
    [
        ("cholmod", Cholmod), ("sources", Sources), ("scaling", Scaling), ("kernels", Kernels), ("reading", Reading),
        ("heat", Heat), ("startup", Startup), ("paper", Paper), ("reek", Reek), ("coarse", Coarse), ("rebuild", Rebuild),
        ("norne", Norne), ("trace", Trace), ("split", Split),
    ]);

    private static void Row(string name, string ours, string peer, string ratio) => Table.Row(name, ours, peer, ratio);

    private static string Cost(Timed timed) => $"{timed.Seconds:G3} s, {timed.Gigabytes:F2} GB";

    private static Timed Child(string[] arguments, params (string, string)[] environment) =>
        Timed.Run(Environment.ProcessPath!, ["--child", .. arguments], environment);

    private void Paper()
    {
        string[] flags =
        [
            inputs.Data("generated/channels256.npy"), "--blocks", "16x16", "--source", "((x-0.5)^2+(y-0.5)^2)^(-0.25)",
            "--modes", "2", "--localization", "truncated", "--layers", "2", "--online-layers", "3", "--iterations", "3",
        ];
        var peer = Python.Run([inputs.OfPeers("reference/run.py"), .. flags]);
        Compare("paper's settings", 7, flags, $"SciPy {peer.Seconds:G3} s", ours => $"{peer.Seconds / ours:F0} times as fast");
    }

    // The adaptive method's defaults in 3D, in turns with the sweep.
    private void Split()
    {
        string[] spe10 =
            [.. inputs.Spe10, "--scheme", "two-point", "--pressure", "ymin=1", "--pressure", "ymax=0", "--no-bounds"];
        var side = inputs.Side(64);
        (string Name, string[] Flags, int Runs)[] cases =
        [
            ($"{side}³ lognormal cells, dg", [inputs.Generated("lognormal", side, side, side)], 3),
            ("layers 36 to 55 of SPE10, two-point", [.. spe10, "--crop", "1:60,1:220,36:55"], 3),
            ("all of SPE10, two-point", spe10, 1),
        ];
        foreach (var (name, flags, runs) in cases)
        {
            Timed By(string method) => Solve(1, [.. flags, "--method", method]);
            var rounds = Enumerable.Range(0, runs).Select(_ => (Ours: By("adaptive"), Sweep: By("sweep"))).ToArray();
            var ours = Timed.Median(rounds.Select(round => round.Ours));
            var sweep = Timed.Median(rounds.Select(round => round.Sweep));
            Row(name, Cost(ours), $"the sweep {Cost(sweep)}", $"{ours.Seconds / sweep.Seconds:F1} times as long");
        }
    }

    // CHOLMOD runs on one core, so ours does too.
    private void Cholmod()
    {
        var side = inputs.Side(1024);
        var field = inputs.Generated("channels", side);
        var cholmod = Python.Peer("cholmod", cores: 1, field)["seconds"];
        foreach (var method in new[] { "sweep", "adaptive" })
        {
            string[] words = ["solve", field, "--method", method, "--threads", "1", "--json"];
            var ours = Timed.Median(3, () => Pinned.Run(cores: 1, cem, words));
            Row($"{side}² channels, {method}, one core", Cost(ours), $"CHOLMOD {cholmod:G3} s",
                $"{ours.Seconds / cholmod:F2} of its time");
        }
    }

    // Whole commands, in turns. The coarse model's also solves the fine and the coarse grid along every axis.
    private void Coarse()
    {
        string[] rock = [.. inputs.Spe10, "--scheme", "two-point", "--json"];
        foreach (var bounds in new string[][] { [], ["--no-bounds"] })
        {
            Timed Solve(char axis) =>
                Timed.Run(cem, ["solve", .. rock, .. bounds, "--pressure", $"{axis}min=1", "--pressure", $"{axis}max=0"]);
            var rounds = Enumerable.Range(0, 2)
                .Select(_ => (Ours: Timed.Run(cem, ["upscale", .. rock, .. bounds, "--to", "12x44x17"]),
                    Fine: "xyz".Sum(axis => Solve(axis).Seconds)))
                .ToArray();
            var (ours, fine) =
                (rounds.Select(round => round.Ours).MinBy(timed => timed.Seconds)!, rounds.Min(round => round.Fine));
            var cells = ours.Json.GetProperty("seconds").GetProperty("coarse").GetDouble();
            Row($"SPE10 to 12x44x17, {(bounds is [] ? "with" : "without")} intervals",
                $"{Cost(ours)}; the coarse cells {cells:G2} s",
                $"three fine solves {fine:G3} s", $"{ours.Seconds / fine:F2} of their time");
        }
    }

    private void Reek()
    {
        var model = inputs.Data("decks/reek/REEK.INIT");
        if (!Python.CanImport("opm.io.ecl"))
            throw new FileNotFoundException("it needs OPM's Python module");
        const string solve = "import sys, time, initfile; model = initfile.Model(sys.argv[1]); start = time.perf_counter(); "
            + "model.solve({(8, 12, 3): 1, (30, 50, 9): -1}); print('{\"seconds\": %g}' % (time.perf_counter() - start))";
        var reference = Path.GetDirectoryName(inputs.OfPeers("reference/initfile.py"))!;
        var direct = Python.Run(["-c", solve, model], ("PYTHONPATH", reference))["seconds"];
        foreach (var method in new[] { "sweep", "adaptive" })
        {
            var ours = Solve(7, model, "--well", "8,12,3=1", "--well", "30,50,9=-1", "--method", method);
            Row($"Reek, {method}", Cost(ours), $"SciPy's sparse LU {direct:G3} s", $"{ours.Seconds / direct:F2} of its time");
        }
    }

    private void Norne()
    {
        var ours = Solve(5, inputs.Data("decks/norne/NORNE_ATW2013.DATA"), "--well", "28,46,7=1", "--well", "10,90,20=-1");
        Row("Norne, from its deck", Cost(ours), "", "");
    }

    // The five-spot pattern of the comparative solution project.
    private void Trace()
    {
        var wells = inputs.Temporary("five-spot.csv");
        string[] corners = ["1,1", "60,1", "60,220", "1,220"];
        File.WriteAllLines(wells,
            ["well,i,j,k,rate,pressure,radius", "I,30,110,1:85,5000,,0.4",
                .. corners.Select((at, n) => $"P{n + 1},{at},1:85,,4000,0.4")]);
        string[] flags = [.. inputs.Spe10, "--wells", wells, "--units", "field"];
        var rounds = Enumerable.Range(0, 3)
            .Select(_ => (Plain: Solve(1, flags), Traced: Solve(1, [.. flags, "--trace", "--porosity", "0.2"])))
            .ToArray();
        var (plain, traced) =
            (Timed.Median(rounds.Select(round => round.Plain)), Timed.Median(rounds.Select(round => round.Traced)));
        Row("SPE10 with five wells, traced", Cost(traced), $"without tracing {Cost(plain)}",
            $"{traced.Seconds / plain.Seconds - 1:P0} more");
    }

    private void Sources()
    {
        var side = inputs.Side(1024);
        var times = Child(["sources", inputs.Channels(side)]);
        foreach (var (key, name) in new[] { ("offline", "the offline space"), ("carried", "the enriched space") })
        {
            Row($"a further source on {name}, {side}², adaptively", $"{times[key]:G3} s",
                $"first solve {times["first"]:G3} s", $"{times[key] / times["first"]:F2}");
        }
    }

    private static void Heat()
    {
        var run = Child(["heat"]);
        Row($"1,000 heat steps, 512², {run["Dofs"]} unknowns", $"{run["coarse"]:G3} s, {run["setUp"]:G3} s of it set-up",
            $"our fine Cholesky factor {run["fine"]:G3} s",
            $"{run["coarse"] / run["fine"]:F3} of its time; errors {run["l2"]:P2} in L² and {run["energy"]:P1} in energy");
    }

    private static void Rebuild()
    {
        var run = Child(["rebuild"]);
        foreach (var basis in new[] { "blended", "truncated" })
        {
            var (rebuilt, fresh) = (run[$"{basis} rebuilt"], run[$"{basis} fresh"]);
            Row($"one of 32² blocks changed, {basis}", $"{rebuilt:G3} s", $"a fresh build {fresh:G3} s",
                $"{rebuilt / fresh:F2} of its time");
        }
    }

    private void Scaling()
    {
        var (fewer, more) = (inputs.Side(1024), inputs.Side(3200));
        var (small, large) = (Solve(5, inputs.Channels(fewer)), Solve(3, inputs.Channels(more)));
        Row($"{more}² channels", Cost(large), $"{fewer}²: {Cost(small)}", $"{large.Seconds / small.Seconds:F1} times as long");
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
        var layer = inputs.Data("spe10/layer85.txt");
        var bare = Timed.Median(9, () => Timed.Run(cem, ["--version"]));
        var ours = Solve(9, layer, "--size", "1200x2200", "--pressure", "ymin=1", "--pressure", "ymax=0");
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
        var (path, random) = (inputs.Temporary("list.dat"), new Random(1));
        using (var file = File.CreateText(path))
        {
            for (var n = 1; n <= 3 * 60 * 220 * layers; n++)
                file.Write($"{Math.Exp(14 * random.NextDouble() - 5):G6}{(n % 6 == 0 ? '\n' : '\t')}");
        }
        return Timed.Median(3, () => Timed.Run(cem, ["info", path, "--cells", $"60x220x{layers}", "--json"]));
    }

    // Rows for all threads, for one, and without AVX-512 where there is any. They take turns, so that a busy spell on the machine
    // falls on all alike.
    private void Compare(string name, int runs, string[] flags, string peer, Func<double, string> ratio)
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
    }

    // cem exits with 0 only if it reached its tolerance.
    private Timed Solve(int runs, params string[] flags) =>
        Timed.Median(runs, () => Timed.Run(cem, ["solve", .. flags, "--json"]));
}
