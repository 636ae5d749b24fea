using System.Diagnostics;
using System.Text.Json;
using CemFunctional;

namespace Benchmark;

/// <summary>
/// A thousand steps of backward Euler, in a multiscale space and on the fine grid. Each time includes its set-up.
/// </summary>
internal static class HeatTimes
{
    private const int Steps = 1000;

    // The run ends a quarter of the way to the steady state.
    private const double Dt = 1e-5;

    public static void Print()
    {
        var fine = new Problem(Media.Channels(512), Boundary.AllAround(), Source.Constant(1)).Snapshots();
        var mass = fine.Mass();

        var clock = Stopwatch.StartNew();
        var space = fine.Auxiliary().Localize().Unfold().ElementAt(1).Space;
        var m = space.ToMatrix(mass) / Dt;
        var b = space.RightHandSide();
        var solve = space.Factorize(mass, 1 / Dt);
        var setUp = clock.Elapsed.TotalSeconds;
        var c = Enumerable.Range(0, Steps).Aggregate(0 * b, (last, _) => solve(b + m * last));
        var pressure = space.ToSolution(c).Pressure;
        var coarse = clock.Elapsed.TotalSeconds;

        clock.Restart();
        var load = fine.Load;
        var overDt = fine.Mass(Enumerable.Repeat(1 / Dt, fine.Problem.Grid.CellCount));
        var solveFine = fine.Factorize(overDt, alpha: 1);
        var exact = Enumerable.Range(0, Steps).Aggregate(0 * load, (last, _) => solveFine(load + overDt.Apply(last)));
        var seconds = clock.Elapsed.TotalSeconds;

        var l2 = fine.L2Norm(pressure - exact) / fine.L2Norm(exact);
        var energy = fine.EnergyNorm(pressure - exact) / fine.EnergyNorm(exact);
        Console.WriteLine(JsonSerializer.Serialize(new { coarse, setUp, fine = seconds, space.Dofs, l2, energy }));
    }
}
