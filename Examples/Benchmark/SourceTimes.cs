using System.Diagnostics;
using CemFunctional;

namespace Benchmark;

/// <summary>A first solve, and then another source on its offline space and on its enriched space.</summary>
internal static class SourceTimes
{
    public static void Print(string field)
    {
        var problem = new Problem(PermeabilityFile.Load(field).ThrowIfFail().Medium, Boundary.AllAround(), Source.Constant(1));
        var other = Source.From(point => Math.Sin(5 * point.X) + point.Y);
        GalerkinSpace? offline = null, enriched = null;
        var first = Seconds(() => (offline = problem.Snapshots().Auxiliary().Localize().Galerkin()), space => enriched = space);
        var again = Seconds(() => offline!.WithSource(other));
        var carried = Seconds(() => enriched!.WithSource(other));
        Console.WriteLine($$"""{"first": {{first}}, "offline": {{again}}, "carried": {{carried}}}""");
    }

    private static double Seconds(Func<GalerkinSpace> start, Action<GalerkinSpace>? keep = null)
    {
        var clock = Stopwatch.StartNew();
        var outcome = start().Unfold().Run();
        keep?.Invoke(outcome.Last.Space);
        return outcome.Reason == StopReason.Converged
            ? clock.Elapsed.TotalSeconds
            : throw new InvalidOperationException($"{outcome}");
    }
}
