using System.Diagnostics;
using System.Numerics;
using System.Runtime.InteropServices;
using CemFunctional;

namespace Benchmark;

/// <summary>The parts of one sweep step on SPE10, with the bytes that each must move, beside the machine's bandwidth.</summary>
/// <remarks>Bytes are counted from the arrays' sizes, once a pass, with every block factor in single precision.</remarks>
internal static class Traffic
{
    private const int Double = 8, Single = 4, Index = 4;

    public static void Print(string kx, string kz, int[] blocks)
    {
        var medium = PermeabilityFile.Load(kx, new() { Size = [1200, 2200, 170] }, null, kz).ThrowIfFail().Medium;
        var fine = new Problem(medium, Boundary.Drop(Axis.Y), Source.None).Snapshots(blocks);
        var space = fine.Auxiliary(Modes.Coupled()).Localize(Localization.Glued).Galerkin();
        var step = space.Unfold(Enrichment.Sweep).ElementAt(5);
        _ = step.ErrorBound;

        double unknowns = fine.Dofs, vector = Double * unknowns;
        double[] planes = [.. blocks.Select((count, axis) => (double)medium.Grid.Cells[axis] + count)];
        var faceNodes = blocks.Select((count, axis) => (count - 1) * unknowns / planes[axis]).Sum();
        double[] sides = [.. planes.Select((length, axis) => length / blocks[axis]).Order()];
        var stencils = 14 * vector;
        var apply = stencils + faceNodes * 3 * 5 * Double + 2 * vector;
        var factors = unknowns * (sides[0] * sides[1] + sides[0] + 1) * Single;
        var rings = 2 * faceNodes * 8 * (Double + Index);
        var modes = vector * space.Auxiliary.Dofs / fine.Coarse.Blocks.Length;

        Console.WriteLine($"\nTwo threads read memory at {Bandwidth():F1} GB/s.\n");
        Console.WriteLine("| part | time | bytes | rate |\n|---|---|---|---|");
        Row("applying A", apply, () => fine.Apply(step.Solution.Residual));
        Row("one sweep", 2 * (apply + factors + rings + modes) + 18 * vector, () => space.Sweep(step.Solution.Residual));
        Row("its Galerkin solve", 2 * (apply + modes) + 26 * vector, () => step.Next(null, Enrichment.Sweep));
        Row("the bound, with its factorizations", 2 * (apply + modes) + stencils + 16 * vector,
            () => space.ErrorBound(step.Solution.Pressure));
    }

    private static void Row(string name, double bytes, Action work)
    {
        var seconds = Median(work);
        Console.WriteLine($"| {name} | {1e3 * seconds:F0} ms | {bytes / 1e9:F2} GB | {bytes / 1e9 / seconds:F1} GB/s |");
    }

    private static double Bandwidth()
    {
        var halves = new[] { new double[1 << 26], new double[1 << 26] };
        Array.ForEach(halves, half => Array.Fill(half, 1));
        return 2.0 * Double * halves[0].Length / 1e9 / Median(() => Parallel.ForEach(halves, half => half[0] = Sum(half)));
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
        return Enumerable.Range(0, 9).Select(Once).Order().ElementAt(4);
    }
}
