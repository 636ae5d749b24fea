using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class RunTests
{
    private static readonly Step Start = Typical.Snapshots().Offline();

    [Law(cases: 80)]
    public Property The_defaults_converge_to_the_tolerance_in_a_few_steps() =>
        ForAll(recipe => Converges(recipe.Snapshots()), maxCells: 400);

    [Law(cases: 30)]
    public Property Runs_converge_with_various_modes_partitions_and_layers() => ForAll(recipe =>
    {
        var space = recipe.Snapshots();
        var outcome = space
            .Auxiliary(recipe.Pick(0, Modes.Default, Modes.Below(2)), recipe.Pick(1, Partition.Hats, Partition.Harmonic))
            .Localize(Localization.Blended(recipe.Pick(2, 1, 2)))
            .Unfold(enrichment: Enrichment.Residual(recipe.Pick(3, 0, 1))).Run();
        Assert.Equal(StopReason.Converged, outcome.Reason);
        AtMost(outcome.Solution.EnergyError(space.SolveDirectly()), 1.25e-4);
    });

    [Theory]
    [Trait("Category", "Simd")]
    [InlineData(1, 1, 0, 1, 1, 0)]
    [InlineData(1, 1, 1, 1, 1, 1)]
    [InlineData(9, 7, 0, 1, 1, 0)]
    [InlineData(7, 6, 0, 7, 6, 0)]
    [InlineData(3, 3, 3, 3, 3, 3)]
    [InlineData(1, 30, 0, 1, 5, 0)]
    [InlineData(12, 1, 11, 3, 1, 3)]
    [InlineData(110, 53, 0, 2, 1, 0)]
    [InlineData(64, 60, 0, 3, 2, 0)]
    [InlineData(23, 22, 3, 2, 1, 1)]
    public void Runs_converge_on_any_shape_from_one_cell_to_blocks_that_are_dissected(
        int x, int y, int z, int blocksX, int blocksY, int blocksZ)
    {
        var recipe = Typical with { Cells = new(x, y, z), Blocks = new(blocksX, blocksY, blocksZ), Contrast = 100 };
        foreach (var variant in new[] { recipe, recipe with { Boundary = Boundary.Closed, Inactive = 0.1 } })
        {
            var space = variant.Snapshots();
            var (auxiliary, v) = (Converges(space).Last.Auxiliary, space.Noise(1));
            // Too large for a dense oracle, so the solves are held against the form, which is.
            var patch = space.Coarse.AroundNode(new(1, 0), 1);
            var (x0, load) = (v.RestrictedTo(patch), space.Apply(v.RestrictedTo(patch)));
            AtMost(space.EnergyNorm(auxiliary.SolveLocal(patch, load) - x0), variant.RoundOff * space.EnergyNorm(x0));
            var (solved, w) = (auxiliary.SolveConstrained(patch, load), space.Noise(2).RestrictedTo(patch));
            Near(load.Dot(w), space.EnergyProduct(solved, w) + auxiliary.WeightedProduct(auxiliary.Project(solved), w),
                variant.RoundOff * space.EnergyNorm(x0) * space.EnergyNorm(w));
        }
    }

    [Law(cases: 50)]
    public Property Tiny_blocks_reach_round_off_though_their_functions_become_dependent() => ForAll(recipe =>
        Assert.Equal(StopReason.Converged,
            recipe.Snapshots().Offline().Unfold().Run(new() { Tolerance = recipe.RoundOff }).Reason),
        maxCells: 200, maxContrast: 1e4);

    [Fact]
    public void A_run_stops_at_the_first_step_within_the_tolerance()
    {
        var seen = new List<int>();
        var outcome = Start.Unfold().Run(new() { Tolerance = 1e-6 }, step => seen.Add(step.Iteration));
        Assert.Equal(StopReason.Converged, outcome.Reason);
        Assert.Equal(Enumerable.Range(0, outcome.Last.Iteration + 1), seen);
        Assert.Equal([outcome.Last.Iteration],
            outcome.History.Where(step => step.EstimatedError <= 1e-6).Select(step => step.Iteration));
    }

    [Fact]
    public void Every_ending_short_of_convergence_has_its_name()
    {
        static (StopReason, int) Ending(IEnumerable<Step> steps, Stopping stopping) =>
            steps.Run(stopping) is var outcome ? (outcome.Reason, outcome.Last.Iteration) : default;
        Assert.Equal((StopReason.IterationLimit, 0), Ending(Start.Unfold(), new() { Iterations = 0 }));
        Assert.Equal((StopReason.IterationLimit, 2), Ending(Start.Unfold(Marking.Largest(1)), new() { Iterations = 2 }));
        Assert.Equal((StopReason.Requested, 1), Ending(Start.Unfold(), new() { When = step => step.Dofs > Start.Dofs }));
        Assert.Equal((StopReason.Stalled, 0), Ending(Start.Unfold(enrichment: Enrichment.From((_, _) => [])), new()));
        Assert.Equal((StopReason.Stalled, 3), Ending(Enumerable.Repeat(Start.Unfold().ElementAt(3), 9), new() { Tolerance = 0 }));
        Assert.Equal(4, Enumerable.Repeat(Start, 9).Run(new() { Patience = 3 }).History.Length);
    }

    [Fact]
    public void A_tolerance_below_round_off_stalls_and_keeps_the_accuracy_reached()
    {
        var outcome = Start.Unfold().Run(new() { Tolerance = 1e-20 });
        Assert.Equal(StopReason.Stalled, outcome.Reason);
        AtMost(outcome.Solution.EnergyError(Start.Snapshots.SolveDirectly()), Typical.RoundOff);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2.5e7)]
    public void A_fluid_at_rest_converges_at_once(double pressure)
    {
        var outcome = new Problem(Typical.ToProblem().Medium, Boundary.AllAround(pressure), Source.None).Solve(0);
        Assert.Equal((StopReason.Converged, 0), (outcome.Reason, outcome.Last.Iteration));
        Assert.All(outcome.Solution.CellPressures(), cell => Assert.Equal(pressure, cell));
    }

    [Fact]
    public void Steps_are_computed_only_when_asked_for_and_can_be_cancelled()
    {
        using var cancel = new CancellationTokenSource();
        var started = new List<string>();
        var resources =
            new Resources { Threads = 1, Cancellation = cancel.Token, Progress = progress => started.Add(progress.Stage) };
        var steps = Typical.Snapshots(resources).Auxiliary().Localize().Unfold();
        Assert.Equal(["snapshots", "auxiliary", "localization"], started.Distinct());
        var first = steps.First();
        Assert.DoesNotContain("enrichment", started);
        cancel.Cancel();
        Assert.ThrowsAny<OperationCanceledException>(() => first.Next());
    }

    [Fact]
    public void A_step_solves_no_patch_until_its_indicators_are_asked_for_and_then_once()
    {
        var started = new List<string>();
        void Hear(StageProgress progress) => started.AddRange(progress.Done == 0 ? [progress.Stage] : []);
        var snapshots = Typical.Snapshots(new() { Threads = 1, Progress = Hear });
        var space = snapshots.Auxiliary(Modes.Fixed(2)).Localize(Localization.Truncated(1)).Galerkin();
        Assert.Equal(["snapshots", "auxiliary", "localization", "galerkin"], started);
        started.Clear();
        var step = space.Start();
        _ = (step.Energy, step.Dofs, step.Solution.CellPressures());
        Assert.Empty(started);
        _ = (step.Indicators, step.Indicator(new(1, 1)));
        Assert.Equal(["indicators"], started);
        _ = step.EstimatedError + step.EstimatedError;
        Assert.Equal(["indicators", "auxiliary", "localization", "galerkin"], started);
    }

    [Fact]
    public void A_finished_step_gives_its_figures_after_a_cancellation()
    {
        using var cancel = new CancellationTokenSource();
        Step Offline(Resources resources) => Typical.Snapshots(resources).Auxiliary(Modes.Fixed(2)).Localize().Galerkin().Start();
        var step = Offline(new() { Cancellation = cancel.Token });
        cancel.Cancel();
        Assert.Equal(Offline(new()).Bits(), step.Bits());
    }

    [Theory]
    [InlineData(1e200)]
    [InlineData(1e-200)]
    public void Figures_out_of_range_are_refused_even_if_no_estimate_is_asked_for(double density) =>
        Refused("units", "double precision", () => Start.Space.WithBoundary(Start.Snapshots.Problem.Boundary.Zeroed())
            .WithSource(Source.Constant(density)).Unfold().Take(2).ToList());

    [Fact]
    public void Threads_that_ask_at_once_share_one_pass_over_the_nodes()
    {
        var passes = 0;
        void Hear(StageProgress progress) => Interlocked.Add(ref passes, progress is ("indicators", 0, _) ? 1 : 0);
        var step = Typical.Snapshots(new() { Threads = 4, Progress = Hear }).Offline();
        Enrichment.Residual().Enrich(step, step.Coarse.Nodes);
        Assert.Equal(1, passes);
    }

    [Fact]
    public void Records_print_briefly()
    {
        var outcome = Start.Unfold().Run();
        var (space, problem) = (Start.Snapshots, Start.Snapshots.Problem);
        object[] values =
        [
            problem, problem.Medium, problem.Grid, problem.Boundary, problem.Source, space, space.Coarse, space.Coarse.Whole,
            Start.Auxiliary, Start.Space.Basis, Start.Space, Start, Start.Solution, Start.Solution.Pressure, Start.Indicators[0],
            outcome, outcome.History[0], Modes.Default, Partition.Harmonic, Localization.Default, new Stopping(), new Resources(),
            Marking.Bulk(0.3).InnerNodes().CappedAt(99), Enrichment.Residual(3),
        ];
        Assert.All(values, value => Assert.Matches(@"^[^\[\n`]{3,130}$", value.ToString()));
    }

    private static RunOutcome Converges(SnapshotSpace space)
    {
        var outcome = space.Offline().Unfold().Run(new() { Iterations = 10 });
        Assert.Equal(StopReason.Converged, outcome.Reason);
        // The estimate is at least 0.8 of the error.
        AtMost(outcome.Solution.EnergyError(space.SolveDirectly()), 1.25e-4);
        return outcome;
    }
}
