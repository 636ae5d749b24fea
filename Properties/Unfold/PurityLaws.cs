using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

/// <summary>Equal values give equal results, however they were come by.</summary>
public class PurityLaws
{
    [Law(cases: 20)]
    public Property A_run_ends_alike_on_its_steps_on_copies_of_them_and_on_a_list() => ForAll(recipe =>
    {
        var start = recipe.Snapshots().Offline();
        var spent = start.Unfold(Marking.Uniform.CappedAt(start.Dofs + 3));
        var steps = recipe.Pick(0, spent, spent.Take(1), start.Unfold().Take(2), start.Unfold(Enrichment.Sweep));
        var stopping = new Stopping { Tolerance = 0, Iterations = 999, Patience = 999 };
        var outcome = steps.Run(stopping);
        var list = steps.ToList();
        Assert.Equal(outcome, steps.Select(step => step with { }).Run(stopping));
        Assert.Equal(outcome, Task.Run(() => list.Run(stopping)).Result);
        Assert.DoesNotContain(list.SkipLast(1), step => step.IsLast);
        if (outcome.Reason != StopReason.Converged)
            Assert.Equal(list[^1].IsLast ? StopReason.Stalled : StopReason.CutShort, outcome.Reason);
    }, maxContrast: 1e4);

    [Fact]
    public void The_last_step_says_so_even_if_its_caller_stopped_just_there()
    {
        var start = Typical.Snapshots().Offline();
        var spent = start.Unfold(Marking.Uniform.CappedAt(start.Dofs + 3));
        Assert.Equal([false, true], spent.Take(2).Select(step => step.IsLast));
        Assert.Equal(StopReason.Stalled, spent.Take(2).Select(step => step with { }).Run().Reason);
    }

    [Fact]
    public void Comparing_two_steps_takes_no_further_step()
    {
        var (start, calls) = (Typical.Snapshots().Offline(), 0);
        var counted = Marking.From((_, candidates) => candidates.Take(++calls).Select(each => each.Node));
        Assert.Equal(start.Unfold(counted).First(), start.Unfold(counted).First());
        Assert.Equal(0, calls);
    }

    [Fact]
    public void A_rule_need_not_be_defined_beyond_the_steps_that_are_taken()
    {
        double[] thetas = [0.5, 0.3];
        var steps = Typical.Snapshots().Offline().Unfold(Marking.ByStep(step => Marking.Bulk(thetas[step.Iteration])));
        Assert.Equal(StopReason.CutShort, steps.Take(3).Run().Reason);
    }

    [Law(cases: 30)]
    public Property Equal_spaces_give_equal_steps() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var offline = recipe.Pick(0, true, true, false) ? fine.ToSweep(recipe) : fine.Offline().Space;
        var swept = offline.Unfold(Enrichment.Sweep).Take(4).Last().Space;
        var enrichment = recipe.Pick(1, Enrichment.Sweep, Enrichment.Residual());
        static object Figures(Step step) =>
            (step.Dofs, step.Energy, step.EstimatedError, step.ErrorBound, step.Solution.Pressure);
        Assert.All([swept.WithFunctions([]), offline.WithFunctions(swept.OnlineFunctions)], same =>
        {
            Assert.Equal(swept, same);
            Assert.Equal(swept.Unfold(enrichment).Take(3).Select(Figures), same.Unfold(enrichment).Take(3).Select(Figures));
        });
    });

    [Fact]
    public void Steps_that_would_go_on_differently_are_not_equal()
    {
        var start = Typical.Snapshots().Offline();
        Step Second(Enrichment enrichment) => start.Unfold(enrichment).ElementAt(1);
        var alike = Enrichment.Preconditioned((step, residual) => step.Space.Sweep(residual));
        Assert.Equal(Second(Enrichment.Sweep), Second(Enrichment.Sweep));
        Assert.NotEqual(Second(Enrichment.Sweep), Second(alike));
    }

    [Fact]
    public void An_interval_goes_by_the_memory_that_the_resources_state()
    {
        var problem = new Problem(Media.Channels(48), Boundary.Drop(Axis.X), Source.None);
        PermeabilityInterval Within(long bytes) =>
            problem.Snapshots(resources: new() { MemoryBytes = bytes }).Offline().Unfold().Run().Last.PermeabilityBounds();

        // This process holds far more than the smaller amount, which is ample for the solve.
        var ballast = new byte[400_000_000];
        Assert.Equal(Within(long.MaxValue), Within(300_000_000));
        GC.KeepAlive(ballast);
        Assert.Equal(problem.Medium.BoundsFromMeans(Axis.X).AtLeast, Within(120_000_000).AtLeast);
        Assert.True(Within(120_000_000).AtLeast < Within(long.MaxValue).AtLeast);
    }

    [Fact]
    public void Faults_have_a_kind()
    {
        static FaultKind Kind(Func<object> attempt) => Assert.Throws<CemException>(attempt).Kind;
        var problem = Typical.ToProblem();
        var huge = new Problem(problem.Medium, Boundary.AllAround(), Source.Constant(1e200));
        Assert.Equal(FaultKind.BadInput, Kind(() => problem.Snapshots([99, 2])));
        Assert.Equal(FaultKind.Imbalance, Kind(() => new Problem(problem.Medium, Boundary.Closed, Source.Constant(1)).Solve()));
        Assert.Equal(FaultKind.WeakPenalty, Kind(() => problem.Snapshots([4, 4], 0.1).SolveDirectly()));
        Assert.Equal(FaultKind.Precision, Kind(() => huge.Solve()));
        Assert.Equal(FaultKind.Memory, Kind(() => problem.Solve(resources: new() { MemoryBytes = 1000 })));
    }
}
