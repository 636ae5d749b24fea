using System.Text;
using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

/// <summary>Lifts of one's own basis, sources as functions, clocks, given starts, and the laws of one's own marking.</summary>
public class ResearchTests
{
    private static readonly SnapshotSpace Drop =
        new Problem(Media.Channels(32, 100), Boundary.Drop(Axis.X), Source.None).Snapshots([4, 4]);

    private static readonly Localization Own = Localization.From((modes, block) => modes.Eigenfunctions(block));

    [Fact]
    public void The_exact_lift_is_named_and_a_local_one_shows_the_error_of_the_basis()
    {
        var modes = Drop.Auxiliary();
        Assert.Contains("direct fine solve", modes.Localize(Own).Unfold().Run().ToString(), StringComparison.Ordinal);
        var local = modes.Localize(Own.WithLocalLift()).Galerkin();
        Assert.DoesNotContain("direct", local.Start().ToString(), StringComparison.Ordinal);
        AtMost(0.01, local.Solve().EnergyError(Drop.SolveDirectly()));
        AtMost(Drop.EnergyNorm(local.Lift - Drop.Offline().Space.Lift), 1e-9);
    }

    [Fact]
    public void A_field_as_a_source_is_the_function_that_it_stands_for() => Near(
        Drop.WithSource(Source.From(point => point.X * point.Y)).SourceLoad.ToVector(),
        Drop.Offline().Space.WithSource(Drop.Interpolate(point => point.X * point.Y)).Snapshots.SourceLoad.ToVector(), 1e-12);

    [Fact]
    public void A_sweep_from_a_near_pressure_takes_fewer_steps()
    {
        var cold = Drop.Unfold(Enrichment.Sweep).Run(new() { Tolerance = 1e-8 });
        var near = Drop.Unfold(Enrichment.Sweep).Run().Solution.Pressure;
        var warm = Drop.Start(near).Unfold(Enrichment.Sweep).Run(new() { Tolerance = 1e-8 });
        Assert.InRange(warm.Last.Iteration, 1, 2 * cold.Last.Iteration / 3);
        AtMost(warm.Solution.Distance(cold.Solution), 2e-8 * cold.Last.Energy);
    }

    [Fact]
    public void A_clock_times_the_steps_and_not_their_observer()
    {
        var clock = new ManualClock();
        var steps = Drop.Offline().Unfold().Select(step => clock.Pass(2, step));
        var outcome = steps.Run(new() { Tolerance = 0, Iterations = 2 }, clock, step => clock.Pass(100, step));
        Assert.Equal([2.0, 4, 6], outcome.Times.Select(time => time.TotalSeconds));
        var run = Convergence.Of("timed", steps.Take(3), Drop.SolveDirectly(), clock);
        Assert.Equal([2.0, 4, 6], run.Rows.Select(row => row.Time.Value.TotalSeconds));
        static string Text(OutputFile file) => Encoding.UTF8.GetString([.. file.Content.SelectMany(piece => piece.ToArray())]);
        var lines = Text(OutputFile.Csv(Convergence.Of("a", outcome), Convergence.Of("b", steps.Take(1)))).Split("\r\n");
        Assert.Equal(["seconds", "2", "4", "6", ""], lines[..5].Select(line => line.Split(',')[6]));
        Assert.Contains(">seconds<", Text(OutputFile.Svg(run)), StringComparison.Ordinal);
    }

    [Fact]
    public void The_rate_of_ones_own_marking_is_checked_and_its_failure_shrinks_to_few_blocks()
    {
        Assert.Equal(3, Law.HasRateNear(new(Marking.FractionOfMaximum(0.1)), theta: 0.3).Check(cases: 3).Cases);
        var broken = Assert.Throws<LawException>(() => Law.HasRateNear(new(Marking.Largest(1)), theta: 0.1).Check(cases: 3));
        Assert.InRange(broken.Counterexample.Blocks.X * broken.Counterexample.Blocks.Y, 1, 24);
    }

    private sealed class ManualClock : TimeProvider
    {
        private long seconds;

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => seconds;

        public T Pass<T>(long span, T value)
        {
            seconds += span;
            return value;
        }
    }
}
