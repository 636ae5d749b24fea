namespace CemFunctional;

/// <summary>A problem's way through all stages, with every default, in so much memory.</summary>
internal sealed record Route(Problem Problem, Scheme Scheme, Resources Resources, long AvailableBytes)
{
    public RunOutcome Adaptively(Stopping stopping)
    {
        var need = new MemoryNeed(Problem.Grid, DefaultBlocks.For(Problem.Grid), Scheme) { Threads = Resources.Threads };
        var fitted = need.Fitted(Resources, AvailableBytes);
        return Problem.Snapshots(Scheme, resources: fitted).Auxiliary().Localize().Unfold().Run(stopping);
    }

    public RunOutcome BySweepsIfTheyConverge(Stopping stopping) => SweepRoute.OrElse(
        () => BySweeps(stopping),
        fellShort: run => run.Reason is not (StopReason.Converged or StopReason.Requested),
        () => Adaptively(stopping));

    private RunOutcome BySweeps(Stopping stopping)
    {
        var blocks = SweepRoute.Blocks(Problem.Medium, Scheme);
        SweepRoute.RequireMemory(new(Problem.Grid, blocks, Scheme), AvailableBytes);
        return Problem.Snapshots(Scheme, blocks, Resources)
            .Auxiliary(Modes.Coupled(Scheme.Terms.Tuning(Problem.Grid).Threshold))
            .Localize(Localization.Glued)
            .Unfold(Enrichment.Sweep)
            .Run(SweepRoute.Stopping(stopping with { Iterations = SweepRoute.Iterations }, mayGiveUp: true));
    }
}
