using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

/// <summary>What goes wrong on one rank ends all of them alike, and none waits for ever.</summary>
public class SharedFaultTests
{
    private static readonly Medium Rock = Media.Channels(24);

    [Fact]
    public void A_source_that_one_rank_cannot_sample_is_every_ranks_fault()
    {
        var source = Source.From(point => point.X > 0.97 && point.Y > 0.97 ? double.NaN : 1);
        string Fault(Medium medium) =>
            Assert.Throws<CemException>(() => new Problem(medium, Boundary.AllAround(), source).Snapshots()).Message;
        Assert.Equal(Fault(Rock), ThreadRanks.Agreed(3, ranks => Fault(Rock.SharedAmong(ranks))));
    }

    [Fact]
    public void An_unbalanced_region_is_described_as_one_process_describes_it()
    {
        var rock = Drawn("0000#0000", "0000#0000", "0000#0000", "0000#0000");
        var wells = Source.Well(new(6, 0), 1) + Source.Well(new(8, 3), 2) + Source.Well(new(0, 0), 5);
        string Fault(Medium medium) => Assert.Throws<CemException>(
            () => new Problem(medium, Boundary.Closed.With(Side.XMin, 0), wells).Snapshots(Scheme.TwoPoint)).Message;
        Assert.Equal(Fault(rock), ThreadRanks.Agreed(5, ranks => Fault(rock.SharedAmong(ranks))));
    }

    [Fact]
    public void A_fault_keeps_its_kind_and_its_names_on_the_other_ranks()
    {
        var described = ThreadRanks.Agreed(2, ranks =>
        {
            var problem = new Problem(Rock.SharedAmong(ranks), Boundary.AllAround(), Source.Constant(1));
            var fault = Assert.Throws<CemException>(
                () => problem.Solve(resources: ranks.Rank == 1 ? new() { MemoryBytes = 1 } : null));
            return $"{fault.Kind} {fault.Setting} {fault.Describe(key => $"<{key}>")}";
        });
        Assert.Matches("^Memory resources Rank 1 needs .* <memory-limit> is", described);
    }

    [Fact]
    public void A_figure_that_one_rank_alone_asks_for_is_an_error_and_no_hang()
    {
        var fault = Assert.Throws<InvalidOperationException>(() => ThreadRanks.Run(3, ranks =>
        {
            var medium = Rock.SharedAmong(ranks);
            return ranks.Rank == 0 ? medium.ActiveFraction : 0;
        }));
        Assert.Contains("Rank 1 has ended", fault.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Asking_for_a_different_cell_on_each_rank_is_an_error_and_no_hang() => ThreadRanks.Run(2, ranks =>
    {
        var solution = new Problem(Rock.SharedAmong(ranks), Boundary.Drop(Axis.X), Source.None).Solve().Solution;
        return Assert.Throws<InvalidOperationException>(() => solution.CellPressure(new(0, ranks.Rank)));
    });

    [Fact]
    public void A_rank_that_fails_within_a_cycle_aborts_the_job_as_it_leaves()
    {
        var transports = ThreadRanks.Make(2);
        Assert.Throws<InsufficientMemoryException>(() => ThreadRanks.Run(transports, ranks => ranks.Together(
            () => ranks.Communicator.InLockstep(() => ranks.Rank == 1 ? throw new InsufficientMemoryException() : 0))));
        Assert.True(transports[1].HasAborted);
    }

    [Fact]
    public void One_ranks_cancellation_stops_all_after_the_same_step() => Assert.Equal(2, ThreadRanks.Agreed(3, ranks =>
    {
        using var stop = new CancellationTokenSource();
        var problem = new Problem(Rock.SharedAmong(ranks), Boundary.AllAround(), Source.Constant(1));
        var method = Method.For(problem) with { Resources = new() { Cancellation = stop.Token } };
        Step last = null;
        Assert.Throws<OperationCanceledException>(() => method.Run(problem, step =>
        {
            last = step;
            if (ranks.Rank == 2 && step.Iteration == 2)
                stop.Cancel();
        }));
        Assert.True(last.ErrorBound > 0 && last.Solution.Flow(Side.XMin) > 0);
        return last.Iteration;
    }));

    [Fact]
    public void What_stays_on_one_machine_is_refused() => ThreadRanks.Run(2, ranks =>
    {
        var medium = Rock.SharedAmong(ranks);
        var problem = new Problem(medium, Boundary.Drop(Axis.X), Source.None);
        var (fine, solution) = (problem.Snapshots(), problem.Solve(Scheme.TwoPoint).Solution);
        var zero = Field.Zero(fine.Coarse);
        Func<object>[] attempts =
        [
            () => Method.Adaptive(medium).Run(problem), () => fine.Auxiliary(), () => problem.Snapshots(blocks: [2, 2]),
            fine.SolveDirectly, fine.ToMatrix, () => fine.Residual(zero), () => fine.Interpolate(_ => 1), () => fine.Load,
            () => problem.Solve().Last.Space.OnlineFunctions, () => fine.PointLoad(default),
            () => solution.Pressure, () => solution.Residual, () => solution.Flux(Axis.X), () => solution.Trace([]),
            () => solution.EnergyByCell(Axis.X), () => solution.EnergyError(solution), () => solution.L2Error(solution),
            () => problem.Solve().Last.Indicators, () => medium.Coarsen([2, 2]),
            () => problem.WithVelocity(point => point), () => medium.Layer(0),
            () => OutputFile.Vtu(solution), () => OutputFile.Grdecl(solution), () => fine.FormOn(fine.Coarse.Whole),
            () => fine.Empty().Lift, () => OutputFile.FluxByCase([SolvedCase.Of("case", solution)]),
        ];
        Assert.All(attempts,
            attempt => Assert.Contains("2 ranks share", Assert.Throws<CemException>(attempt).Message, StringComparison.Ordinal));
        return 0;
    });
}
