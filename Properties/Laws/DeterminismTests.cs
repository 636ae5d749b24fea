using System.Runtime.CompilerServices;
using CemFunctional.Laws;

namespace CemFunctional.Properties;

/// <summary>Impure strategies, each of which only one part of the law of determinism can see.</summary>
public class DeterminismTests
{
    [Fact]
    public void Modes_that_depend_on_earlier_runs_are_caught()
    {
        var drawn = Drawing();
        Caught("keep different modes", new() { Modes = Modes.PerBlock(_ => drawn() < 0.5 ? 1 : 2), Steps = 0 });
    }

    [Fact]
    public void A_partition_of_unity_that_depends_on_earlier_runs_is_caught()
    {
        // The shares stay equal, so that they sum to one, but their last bits wander.
        var drawn = Drawing();
        var wandering = Partition.From((_, _) => 0.25 + 1e-13 * drawn());
        Caught("in the partition of unity", new() { Partition = wandering, Steps = 0 });
    }

    [Fact]
    public void A_localization_that_depends_on_earlier_runs_is_caught()
    {
        var drawn = Drawing();
        var rescaled = Localization.From((auxiliary, block) => auxiliary.Eigenfunctions(block).Select(mode => drawn() * mode));
        Caught("different offline bases", new() { Localization = rescaled });
    }

    [Fact]
    public void An_impure_enrichment_that_hides_behind_a_cache_is_caught()
    {
        var drawn = Drawing();
        var scales = new ConditionalWeakTable<SnapshotSpace, StrongBox<double>>();
        double ScaleOf(Step step) => scales.GetValue(step.Snapshots, _ => new(drawn())).Value;
        var cached = Enrichment.From((step, node) => [ScaleOf(step) * step.LocalResidual(node)]);
        Caught("two runs add different functions", new(Enrichment: cached));
    }

    [Fact]
    public void A_marking_whose_memory_starts_anew_with_each_run_is_caught()
    {
        var calls = new ConditionalWeakTable<SnapshotSpace, StrongBox<int>>();
        var rotating = Marking.From((step, _) => [step.Coarse.Nodes[calls.GetOrCreateValue(step.Snapshots).Value++ % 4]]);
        Caught("from one step mark different nodes", new(rotating));
    }

    [Fact]
    public void Pure_rules_for_every_offline_stage_pass()
    {
        var strategy = new Strategy
        {
            Modes = Modes.PerBlock(block => 1 + block.X % 2),
            Partition = Partition.Harmonic,
            Localization = Localization.From((auxiliary, block) => auxiliary.Eigenfunctions(block)),
            Steps = 1,
        };
        Assert.Equal(5, Law.IsSound(strategy).Check(cases: 5).Cases);
    }

    // One problem that cannot be shrunk, since shrinking would take most of the time.
    private static void Caught(string finding, Strategy strategy)
    {
        var problem = FsCheck.Fluent.Arb.From(FsCheck.Fluent.Gen.Constant(Checks.Typical));
        var broken = Assert.Throws<LawException>(() => Law.IsSound(strategy).Check(cases: 1, problems: problem));
        Assert.Equal("IsDeterministic", broken.Law);
        Assert.Contains(finding, broken.Message, StringComparison.Ordinal);
    }

    // Numbers in (0, 1) that never repeat, from any thread.
    private static Func<double> Drawing()
    {
        var draws = 0;
        return () => Interlocked.Increment(ref draws) * Math.Sqrt(2) % 1;
    }
}
