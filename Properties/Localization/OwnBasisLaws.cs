using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class OwnBasisLaws
{
    [Law(8)]
    public Property A_truncated_basis_and_lift_by_hand_are_the_built_in_ones() => ForManyBlocks(recipe =>
    {
        var auxiliary = recipe.Snapshots().Auxiliary();
        var coarse = auxiliary.Snapshots.Coarse;
        var own = ByHand(1).WithLift((modes, load) => coarse.Blocks.Aggregate(0 * load, (sum, block) =>
            sum + modes.SolveConstrained(coarse.AroundBlock(block, 1), load.RestrictedTo(coarse.AroundBlock(block)))));
        var expected = auxiliary.Localize(Localization.Truncated(1)).Galerkin().Solve();
        AtMost(auxiliary.Localize(own).Galerkin().Solve().Distance(expected), 1e-6 * expected.Energy + 1e-9);
    });

    [Law(30)]
    public Property Without_a_lift_of_its_own_any_basis_has_the_error_of_zero_data() => ForAll(recipe =>
    {
        var fine = (recipe with { FixedCells = 0 }).Snapshots();
        var raw = Localization.From((modes, block) => modes.Eigenfunctions(block));
        double Error(SnapshotSpace system) =>
            system.Auxiliary().Localize(raw).Galerkin().Solve().Distance(system.SolveDirectly());
        Near(Error(fine.WithBoundary(fine.Problem.Boundary.Zeroed())), Error(fine), 1e-6 * fine.SolveDirectly().Energy + 1e-9);
    }, maxContrast: 1e4);

    [Fact]
    public void The_exact_lift_takes_inflows_that_a_well_balances_in_a_closed_box()
    {
        var sides = Boundary.Closed.With(Side.XMin, SideCondition.Inflow(1));
        var fine = new Problem(Media.Channels(32, 100), sides, Source.Constant(-1)).Snapshots([4, 4]);
        AtMost(fine.Auxiliary().Localize(ByHand(1)).Galerkin().Solve().EnergyError(fine.SolveDirectly()), 1e-9);
    }

    [Law(20)]
    public Property The_modes_own_loads_as_constraints_give_the_same_space() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var usual = fine.Auxiliary();
        var given = fine.Auxiliary(Modes.From((_, block) =>
            usual.Eigenfunctions(block).Select(usual.WeightedLoad).SelectMany(load => new[] { 3 * load, 0 * load, -load })));
        Assert.Equal(usual.Dofs, given.Dofs);
        var expected = usual.Localize().Galerkin().Solve();
        AtMost(given.Localize().Galerkin().Solve().Distance(expected), 1e-5 * expected.Energy + 1e-9);
    }, maxContrast: 1e4);

    [Fact]
    public void A_weight_of_ones_own_scales_the_eigenvalues()
    {
        var fine = new Problem(Drawn("0000", "0000", "0000", "0000").Refine(8), Boundary.Drop(Axis.X), Source.None)
            .Snapshots([2, 2]);
        var auxiliary = fine.Auxiliary(Modes.Fixed(2), Partition.Hats.WithWeight((kappa, size) => 24 * kappa / (size * size)));
        Near(Math.PI * Math.PI / 24, auxiliary.Eigenvalues(default)[1], 2e-3);
    }

    [Fact]
    public void Bad_weights_constraints_and_lifts_are_refused()
    {
        var fine = Typical.Snapshots();
        Refused("weight", "positive", () => fine.Auxiliary(partition: Partition.Hats.WithWeight((_, _) => 0)));
        Refused("modes", "level of block", () => fine.Auxiliary(Modes.From((_, _) => [])));
        Refused("modes", "not finite", () => fine.Auxiliary(Modes.From((_, _) => [fine.Noise(1) / 0])));
        Refused("localization", "lift", () => fine.Auxiliary().Localize(ByHand(1).WithLift((_, _) => null)).Galerkin().Solve());
    }

    private static Localization ByHand(int layers) => Localization.From((modes, block) => modes
        .Eigenfunctions(block)
        .Select(mode => modes.SolveConstrained(modes.Snapshots.Coarse.AroundBlock(block, layers), modes.WeightedLoad(mode))));
}
