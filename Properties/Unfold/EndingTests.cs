using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class EndingTests
{
    private static readonly Step Start = Typical.Snapshots().Offline();
    private static readonly Marking Nothing = Marking.From((_, _) => []);

    [Fact]
    public void A_sequence_that_its_caller_ends_is_cut_short_and_one_that_ends_itself_has_stalled()
    {
        var spent = Start.Unfold(Marking.Uniform.CappedAt(Start.Dofs + 3));
        Assert.Equal(StopReason.Stalled, spent.Run().Reason);
        Assert.Equal(StopReason.Stalled, spent.Take(9).Select(step => step).Run().Reason);
        Assert.Equal(StopReason.Stalled, Start.Unfold(Nothing).Run().Reason);
        Assert.Equal(StopReason.CutShort, Start.Unfold().Take(1).Run().Reason);
        Assert.Equal(StopReason.CutShort, Start.Unfold().Take(2).Run().Reason);
        Assert.Equal(StopReason.CutShort, Start.Unfold().TakeWhile(step => step.Iteration < 2).Run().Reason);
    }

    [Law(cases: 40)]
    public Property An_unfold_ends_at_round_off_and_not_before() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var steps = recipe.Pick(0, true, false) ? fine.Offline().Unfold() : fine.ToSweep(recipe).Unfold(Enrichment.Sweep);
        var last = steps.Take(200).Last();
        Assert.InRange(last.Iteration, 0, 150);
        AtMost(last.Solution.EnergyError(fine.SolveDirectly()), recipe.RoundOff);
    }, maxContrast: 1e6);

    [Fact]
    public void An_unfold_ends_if_its_functions_are_of_no_use() =>
        Assert.Equal(25, Start.Unfold(Enrichment.From((step, _) => [step.Space.Functions[0]])).Last().Iteration);

    [Fact]
    public void A_rule_may_pause_for_some_steps()
    {
        var pausing = Marking.ByStep(step => step.Iteration % 8 == 0 ? Marking.Uniform : Nothing);
        var outcome = Start.Unfold(pausing).Run();
        Assert.Equal(StopReason.Converged, outcome.Reason);
        Assert.Equal([0, 1, 9, 17], outcome.History.Take(4).Select(step => step.Iteration));
        Assert.Equal(Enumerable.Range(0, outcome.Last.Iteration + 1), outcome.Last.History.Select(step => step.Iteration));
    }

    [Fact]
    public void A_step_remembers_its_own_branch()
    {
        var outcome = Start.Unfold(Marking.Bulk(0.3)).Run();
        _ = Start.Unfold().ElementAt(2);
        Assert.Equal<StepSummary>(outcome.History, outcome.Last.History);
    }

    [Fact]
    public void Another_space_keeps_the_count_and_must_be_of_the_same_problem()
    {
        var third = Start.Unfold().ElementAt(3);
        var (same, next) = (third.WithSpace(Start.Space), third.Next(Start.Space));
        Assert.Equal((3, 4, Start.Solution), (same.Iteration, next.Iteration, next.Solution));
        Refused("space", "another source", () => third.Next(Start.Space.WithSource(Source.None)));
    }
}
