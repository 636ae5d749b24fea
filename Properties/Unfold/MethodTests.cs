using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class MethodTests
{
    private static readonly Problem Problem = Typical.ToProblem();

    [Fact]
    public void A_method_is_its_stages_in_a_row()
    {
        var method = Method.For(Problem) with
        {
            Scheme = Scheme.TwoPoint,
            Blocks = [3, 4],
            Modes = Modes.Fixed(2),
            Localization = Localization.Truncated(2),
            Marking = Marking.Bulk(0.3),
            Enrichment = Enrichment.Residual(1),
        };
        var byHand = Problem.Snapshots(Scheme.TwoPoint, [3, 4]).Auxiliary(Modes.Fixed(2)).Localize(Localization.Truncated(2))
            .Unfold(Marking.Bulk(0.3), Enrichment.Residual(1)).Run();
        Assert.Equal(byHand, method.Run(Problem));
    }

    [Theory]
    [InlineData(500, 500, 0, "adaptive")]
    [InlineData(501, 500, 0, "sweep")]
    [InlineData(40, 25, 20, "adaptive")]
    [InlineData(41, 25, 20, "sweep")]
    public void The_default_goes_by_the_number_of_cells(int x, int y, int z, string name)
    {
        var medium = Medium.Create(Grid.Uniform(z == 0 ? [x, y] : [x, y, z]), _ => 1).ThrowIfFail();
        Assert.All([Scheme.Dg(), Scheme.TwoPoint], scheme => Assert.Equal(name, Method.For(medium, scheme).Name));
        Assert.Equal("adaptive", Method.For(medium, Scheme.Dg(1.2)).Name);
    }

    [Fact]
    public void The_command_the_method_and_the_stages_by_hand_sweep_alike_on_flat_cells()
    {
        var medium = Medium.Create(Grid.Uniform([128, 128], [100, 1]),
            Media.Channels(128, 1e6).Permeability(Axis.X)).ThrowIfFail();
        var problem = new Problem(medium, Boundary.AllAround(), Source.Constant(1));
        var method = Method.Sweep(medium);
        var outcome = method.Run(problem);
        var command =
            Call.Of("solve channels --cells 128x128 --size 100x1 --transform 1+999999*(v-1)/9999 --method sweep --json");
        Assert.Equal((StopReason.Converged, outcome.Last.ErrorBound), (outcome.Reason, (double)command.Json["error_bound"]));
        var fine = problem.Snapshots(method.BlocksOn(medium.Grid));
        Assert.Equal(outcome, fine.Auxiliary(method.Modes).Localize(Localization.Glued).Unfold(Enrichment.Sweep).Run());
        Assert.Equal(StopReason.Converged, problem.Snapshots([8, 8]).Glued().Unfold(Enrichment.Sweep).Run().Reason);
    }

    [Fact]
    public void Limits_that_are_set_stand_above_a_strategys_own()
    {
        var crawl = Typical.Snapshots().Offline().Unfold(Enrichment.Preconditioned((_, residual) => residual));
        Assert.InRange(crawl.Run(new() { Tolerance = 1e-9 }).Last.Iteration, 51, 500);
        Assert.Equal(50, crawl.Run(new() { Tolerance = 1e-9, Iterations = 50 }).Last.Iteration);
        Assert.Equal(StopReason.Stalled, crawl.Run(new() { Tolerance = 1e-9, Patience = 1 }).Reason);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Many_sources_give_what_each_does_alone(bool bySweeps)
    {
        var method = bySweeps ? Method.Sweep(Problem.Medium) : Method.Adaptive(Problem.Medium);
        Source[] sources = [.. Enumerable.Range(0, 11).Select(n => Source.Well(new(n, 3), Math.Pow(-5, n)))];
        var outcomes = method.RunEach(method.Snapshots(Problem), sources).ToList();
        Assert.Equal(sources.Length, outcomes.Count);
        foreach (var (source, outcome) in sources.Zip(outcomes))
        {
            var alone = method.Run(new Problem(Problem.Medium, Problem.Boundary, source));
            Assert.Equal((StopReason.Converged, alone.Last.Iteration), (outcome.Reason, outcome.Last.Iteration));
            AtMost(outcome.Solution.Distance(alone.Solution), 1e-10 * alone.Last.Energy);
        }
    }
}
