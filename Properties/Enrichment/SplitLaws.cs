using CemFunctional.Laws;
using CemFunctional.Numerics;
using FsCheck.Fluent;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

/// <summary>The indicator and the online functions that take no factor of a patch.</summary>
public class SplitLaws
{
    [Law(40)]
    public Property They_are_sound_with_any_marking_basis_and_indicator() => ForAll(recipe =>
    {
        var enrichment = recipe.Pick(0, Enrichment.Split, Enrichment.Split.WithIndicator(Indicator.Patch),
            Enrichment.Residual().WithIndicator(Indicator.Flow));
        var strategy = new Strategy(recipe.Pick(1, Marking.Uniform, Marking.Bulk(0.3), Marking.Largest(2)), enrichment)
        {
            Localization = recipe.Pick(2, Localization.Blended(), Localization.Truncated(1), Localization.Glued),
        };
        Assert.Equal(1, Law.IsSound(strategy).Check(cases: 1, problems: Gen.Constant(recipe).ToArbitrary()).Cases);
    }, maxContrast: 1e6);

    [Law(40)]
    public Property The_estimate_is_a_bound_and_the_indicators_share_the_flows_energy() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var precise = new PreciseSystem(fine);
        foreach (var step in fine.Offline().Unfold(Marking.Bulk(0.3), Enrichment.Split).Take(3))
        {
            AtMost(precise.Energy == 0 ? 0 : precise.Error(step.Solution), step.EstimatedError);
            Assert.True(step.ErrorBound == step.EstimatedError || double.IsInfinity(step.ErrorBound));
            if (step.ErrorBound > 1e3 * recipe.RoundOff)
                Near(1, Math.Sqrt(step.Indicators.Sum(node => node.Value * node.Value)) / step.Solution.DualNorm, 0.02);
        }
    }, maxContrast: 1e4);

    [Fact]
    public void The_indicators_share_the_flows_energy_across_tiles()
    {
        var fine = new Problem(Media.Channels(400, 100), Boundary.AllAround(), Source.Constant(1)).Snapshots(Scheme.TwoPoint);
        var step = fine.Unfold(Enrichment.Sweep.WithIndicator(Indicator.Flow)).First();
        Assert.True(fine.Form.Fine.Laplacian.Network.Tiles.Length > 1);
        Near(1, Math.Sqrt(step.Indicators.Sum(node => node.Value * node.Value)) / step.Solution.DualNorm, 1e-6);
    }

    [Fact]
    public void Under_uniform_marking_they_take_no_more_steps_than_the_papers_functions()
    {
        var fine = (new ProblemCase(new(16, 16, 16), new(4, 4, 4), 5) { Contrast = 1e4, Scheme = Scheme.TwoPoint }).Snapshots();
        var (start, reference) = (fine.Offline(), fine.SolveDirectly());
        int Steps(Enrichment enrichment) =>
            start.Unfold(enrichment).Take(10).First(step => step.Solution.EnergyError(reference) < 1e-4).Iteration;
        Assert.InRange(Steps(Enrichment.Split), 1, Steps(Enrichment.Residual()));
    }

    [Fact]
    public void They_are_the_default_in_3D_wherever_a_proof_can_be_had()
    {
        var problem =
            new Problem(Medium.Create(Grid.Uniform([6, 6, 6]), _ => 1).ThrowIfFail(), Boundary.AllAround(), Source.Constant(1));
        var method = Method.Adaptive(problem.Medium);
        Assert.Equal(Enrichment.Split, method.Enrichment);
        Assert.Equal(Enrichment.Residual(), Method.Adaptive(Media.Channels(8)).Enrichment);
        Assert.Equal(Enrichment.Residual(), (method with { Scheme = Scheme.Dg(3) }).Enrichment);
        var convected = problem.WithVelocity(_ => new(1, 0, 0));
        Assert.Equal(StopReason.Converged, (method with { Scheme = Scheme.TwoPoint }).Run(convected).Reason);
    }

    [Law(30)]
    public Property Iterating_on_the_added_functions_finds_the_factors_solution() => ForManyBlocks(recipe =>
    {
        var steps = recipe.Snapshots().Offline().Unfold(Enrichment.Split).Take(3).ToArray();
        var (offline, whole) = (steps[0].Space.Span.Gram, steps[^1].Space.Span);
        var iterated = new GramMatrix(whole.Gram.Entries, new(Threads: 2), GramFactor.Of(offline.Entries, new(Threads: 2)));
        var load = whole.Tested(steps[0].Solution.Residual);
        var difference = whole.Combination(iterated.Solve(load)) - whole.Combination(whole.Gram.Solve(load));
        AtMost(steps[0].Snapshots.EnergyNorm(difference), 1e-5 * steps[0].Energy);
    });

    [Fact]
    public void Every_stage_refuses_what_would_not_fit()
    {
        var problem = new Problem(Media.Channels(96), Boundary.AllAround(), Source.Constant(1));
        SnapshotSpace Within(double megabytes) => problem.Snapshots(resources: new() { MemoryBytes = (long)(1e6 * megabytes) });
        Refused("resources", "GB of memory", () => Within(100).Auxiliary());
        var modes = Within(115).Auxiliary();
        Refused("resources", "GB of memory", () => modes.Localize(Localization.Truncated(5)));
        var start = Within(125).Offline();
        Refused("resources", "GB of memory", () => start.Unfold(Enrichment.Residual(5)).Run());
    }
}
