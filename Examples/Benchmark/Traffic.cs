using System.Diagnostics;
using System.Numerics;
using System.Runtime.InteropServices;
using CemFunctional;

namespace Benchmark;

/// <summary>One step of the sweep on SPE10: the time and the bytes of its parts, beside the machine's bandwidth.</summary>
internal static class Traffic
{
    private const int Runs = 9;

    // The settings that cem is published with.
    public static readonly (string, string)[] Runtime = [("DOTNET_TieredCompilation", "0"), ("DOTNET_GCRetainVM", "1")];

    public static Table TableFor(Options options, Inputs inputs)
    {
        void Measure()
        {
            string[] child = ["--child", "traffic", inputs.Data("spe10/kx.npy"), inputs.Data("spe10/kz.npy")];
            foreach (var cores in options.Cores)
                Console.Write(Pinned.Run(cores, Environment.ProcessPath!, [.. child, $"{cores}"], Runtime).Output);
        }

        return new("traffic", ["part", "cores", "time", "bytes", "rate", "of the bandwidth"], [("traffic", Measure)]);
    }

    public static void Print(string kx, string kz, int threads)
    {
        var (read, readSeconds) = PlainRead(threads);
        void Row(string name, double bytes, double seconds) => Table.Row(name, $"{threads}", $"{1e3 * seconds:F1} ms",
            $"{bytes / 1e6:F0} MB", $"{bytes / 1e9 / seconds:F1} GB/s", $"{bytes / seconds / (read / readSeconds):0%}");
        Row("a plain read of memory", read, readSeconds);

        var medium = PermeabilityFile.Load(kx, new() { Size = [1200, 2200, 170] }, null, kz).ThrowIfFail().Medium;
        var problem = new Problem(medium, Boundary.Drop(Axis.Y), Source.None);
        var sweep = Method.Sweep(medium) with { Resources = new() { Threads = threads } };
        foreach (var (name, method) in new[] { ("two-point", sweep with { Scheme = Scheme.TwoPoint }), ("dg", sweep) })
        {
            foreach (var (part, bytes, seconds) in Parts(method.Snapshots(problem)))
                Row($"{name}, {part}", bytes, seconds);
        }
    }

    private static IEnumerable<(string Name, double Bytes, double Seconds)> Parts(SnapshotSpace snapshots)
    {
        using var steps = snapshots.Unfold(Enrichment.Sweep).GetEnumerator();
        void Advance()
        {
            if (!steps.MoveNext())
                throw new InvalidOperationException("The sweep ended before its steps were timed.");
        }

        // Step 1 builds the levels.
        Advance();
        Advance();
        var whole = Median(Advance);

        var (solution, space) = (steps.Current.Solution, steps.Current.Space.Basis.Galerkin());
        var bytes = new StepBytes(solution.Fine);
        double[] Cycle() => solution.Fine.Multigrid.Cycles([solution.ResidualValues])[0];
        yield return ("the cycle", bytes.Cycle, Median(() => Cycle()));

        // The previous direction has vectors of its own, as it has in a run.
        var previous = SearchDirection.Of(solution, Cycle(), space, previous: null);
        Solution Updated() => solution.Minus(previous.Length, previous.Vector);
        var next = Updated();
        var z = Cycle();
        yield return ("the direction", bytes.Direction, Median(() => SearchDirection.Of(next, z, space, previous)));
        yield return ("the update and its residual", bytes.Update, Median(() => Updated()));
        yield return ("a whole step", bytes.Cycle + bytes.Direction + bytes.Update, whole);
    }

    // Each thread sums an array that is far larger than any cache.
    private static (double Bytes, double Seconds) PlainRead(int threads)
    {
        var arrays = Enumerable.Range(0, threads).Select(_ => new double[1 << 26]).ToArray();
        Array.ForEach(arrays, array => Array.Fill(array, 1));
        var bytes = (double)sizeof(double) * threads * arrays[0].Length;
        return (bytes, Median(() => Parallel.ForEach(arrays, array => array[0] = Sum(array))));
    }

    private static double Sum(double[] values)
    {
        Vector<double> even = default, odd = default;
        var vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        for (var n = 0; n + 1 < vectors.Length; n += 2)
        {
            even += vectors[n];
            odd += vectors[n + 1];
        }
        return Vector.Sum(even + odd);
    }

    private static double Median(Action work)
    {
        double Once(int run)
        {
            var clock = Stopwatch.StartNew();
            work();
            return clock.Elapsed.TotalSeconds;
        }
        return Enumerable.Range(0, Runs).Select(Once).Order().ElementAt(Runs / 2);
    }
}
