using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class PreconditionedLaws
{
    private static readonly Enrichment Schwarz = Enrichment.Preconditioned(LocalSolves);

    [Fact]
    public void Any_symmetric_positive_function_keeps_the_strategy_laws() =>
        Assert.Equal(25, StrategyLaws.Check(enrichment: Schwarz, problems: Checks.Generated(maxCells: 250)));

    [Law(cases: 30)]
    public Property A_run_proves_its_tolerance_and_its_estimate_stays_below_the_error() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var reference = fine.SolveDirectly();
        var outcome = fine.Offline().Unfold(Schwarz).Run(observe: step => AtMost(
            step.Iteration == 0 ? 0 : step.EstimatedError * step.Energy,
            step.Solution.Distance(reference) * (1 + 1e-6) + recipe.RoundOff * reference.Energy));
        Assert.Equal(StopReason.Converged, outcome.Reason);
        AtMost(outcome.Solution.EnergyError(reference), 1e-4);
    });

    [Theory]
    [InlineData(1e-30)]
    [InlineData(1e30)]
    public void The_scale_of_a_preconditioner_changes_nothing(double scale)
    {
        var start = Typical.Snapshots().Offline();
        var plain = start.Unfold(Schwarz).Run().Last;
        var scaled = start.Unfold(Enrichment.Preconditioned((step, residual) => scale * LocalSolves(step, residual))).Run().Last;
        Assert.Equal(plain.Iteration, scaled.Iteration);
        Near(plain.EstimatedError, scaled.EstimatedError, 1e-6 * plain.EstimatedError);
    }

    [Fact]
    public void The_sweep_is_conjugate_gradients_with_the_cycle_as_preconditioner()
    {
        var space = Typical.Snapshots().Glued();
        var byHand = Enrichment.Preconditioned((step, residual) => step.Space.Sweep(residual));
        var (own, builtIn) = (space.Unfold(byHand).ElementAt(4), space.Unfold(Enrichment.Sweep).ElementAt(4));
        AtMost(own.Solution.Distance(builtIn.Solution), 1e-12 * builtIn.Energy);
    }

    [Fact]
    public void A_function_may_read_its_step_and_is_named_if_it_goes_wrong()
    {
        var start = Typical.Snapshots().Offline();
        var curious = Enrichment.Preconditioned((step, residual) => step.History.Length > 0 ? LocalSolves(step, residual) : null);
        Assert.Equal(StopReason.Converged, start.Unfold(curious).Run().Reason);
        Refused("enrichment", "'mine' gave null", () => start.Next(null, Enrichment.Preconditioned((_, _) => null, "mine")));
        Refused("enrichment", "not finite", () => start.Next(null, Enrichment.Preconditioned((_, residual) => residual / 0)));
        Refused("marking", "Leave the marking out", () => start.Next(Marking.Largest(1), Schwarz));
    }

    private static Field LocalSolves(Step step, Field residual) => step.Coarse.Nodes
        .Select(node => step.Auxiliary.SolveLocal(step.Coarse.AroundNode(node), residual))
        .Aggregate((sum, local) => sum + local);
}
