using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class GalerkinLaws
{
    [Law(cases: 50)]
    public Property Flows_balance_the_sources_at_once_and_err_by_no_more_than_the_energy_allows() => ForAll(recipe =>
    {
        var space = recipe.Snapshots();
        var (reference, sides) = (space.SolveDirectly(), space.Problem.OpenSides);
        var (grid, density) = (space.Problem.Grid, space.Problem.Source.CellArrays[0]);
        var supplied = density.Select((value, cell) => value * grid.Volume(grid.Cell(cell))).Sum();
        // A side's flow errs by a(e, z), where z solves the problem with unit pressure on that side alone.
        var atRest = space.Problem.With(boundary: space.Problem.Boundary.Zeroed(), source: Source.None)
            .WithFixedCells(space.Problem.FixedCells.Select(each => each with { Pressure = 0 }));
        SideCondition Unit(SideCondition own) => own.Kind switch
        {
            SideKind.Pressure => SideCondition.Pressure(1),
            SideKind.Robin => SideCondition.Robin(own.Leakance.At, _ => 1),
            _ => own,
        };
        double Dual(Side side) => atRest.With(boundary: atRest.Boundary.With(side, Unit(atRest.Boundary.Condition(side))))
            .Snapshots(space.Scheme, space.Coarse.Counts).SolveDirectly().Energy;
        var duals = sides.Select(Dual).ToArray();
        var noise = recipe.RoundOff * (1 + recipe.Density + reference.Energy * (reference.Energy + duals.Sum()));
        double Outflow(Solution solution) =>
            sides.Sum(solution.Flow) + solution.Balance().FixedCells + solution.Balance().Reaction;
        Near(supplied, Outflow(reference), noise);
        var basis = space.Auxiliary().Localize(recipe.Pick(0, Localization.Default, Localization.Truncated(1)));
        foreach (var solution in basis.Unfold().Take(3).Select(step => step.Solution))
        {
            Near(supplied, Outflow(solution), noise);
            Near(0, solution.Balance().LeftOver, noise);
            foreach (var (n, side) in sides.Index())
                Near(reference.Flow(side), solution.Flow(side), solution.Distance(reference) * duals[n] + noise);
        }
    });

    [Law(cases: 24)]
    public Property A_space_solves_another_source_as_one_built_for_it_would() => ForAll(recipe =>
    {
        var (other, modes) =
            ((recipe with { Density = -3, WellPairs = 3 }).Snapshots(), recipe.Pick(0, Modes.Default, Modes.Fixed(2)));
        var carried = recipe.Snapshots().Auxiliary(modes).Localize().Galerkin().WithSource(other.Problem.Source);
        Assert.Equal(other.Auxiliary(modes).Localize().Unfold().Take(2).Last().Bits(), carried.Unfold().Take(2).Last().Bits());
    });

    [Law(cases: 24)]
    public Property A_space_solves_other_pressures_as_one_built_for_them_would() => ForAll(recipe =>
    {
        var space = recipe.Snapshots();
        var other = space.Problem.Rescaled(kappa: 1, pressure: -3, offset: 20).With(source: space.Problem.Source);
        var carried = space.Offline().Space.WithBoundary(other.Boundary).WithFixedCells(other.FixedCells);
        Assert.Equal(other.Snapshots(space.Scheme, space.Coarse.Counts).Offline().Bits(), carried.Start().Bits());
    });

    [Law(cases: 24)]
    public Property An_enriched_space_serves_another_source_at_least_as_well_and_goes_on_converging() => ForAll(recipe =>
    {
        var (offline, other) = (recipe.Snapshots().Offline(), (recipe with { Density = -3, WellPairs = 3 }).Snapshots());
        var (reference, source) = (other.SolveDirectly(), other.Problem.Source);
        var carried = offline.Unfold().Take(3).Last().Space.WithSource(source).Start();
        AtMost(carried.Solution.EnergyError(reference),
            offline.Space.WithSource(source).Solve().EnergyError(reference) * (1 + Math.Sqrt(recipe.RoundOff)) + recipe.RoundOff);
        AtMost(carried.Unfold().Run().Solution.EnergyError(reference), 1.25e-4);
    });

    [Fact]
    public void The_coarse_system_in_MathNet_gives_the_same_solution()
    {
        var space = (Typical with { Contrast = 100, Boundary = Boundary.AllAround() }).Snapshots();
        var step = space.Offline().Unfold(Marking.Largest(4)).ElementAt(1);
        var (matrix, functions) = (step.Space.ToMatrix(), step.Space.Functions);
        Near(matrix.MapIndexed((i, j, _) => space.EnergyProduct(functions[i], functions[j]), Zeros.Include),
            matrix, 1e-13);
        var load = -space.Residual(0 * functions[0]);
        var solved = step.Space.ToField(matrix.Cholesky().Solve(step.Space.ToVector(load)));
        Near(step.Solution.Pressure.ToVector(), solved.ToVector(), 1e-10);
        Near(solved.ToVector(), step.Space.Riesz(load).ToVector(), 1e-10);
    }

    [Fact]
    public void In_a_closed_box_the_constant_is_not_counted_and_the_mean_is_zero()
    {
        var step = (Typical with { Boundary = Boundary.Closed, Contrast = 10 }).Snapshots().Offline();
        var one = step.Snapshots.Interpolate(_ => 1);
        Assert.Equal(step.Auxiliary.Dofs - 1, step.Dofs);
        Assert.Equal(step.Dofs, step.Space.WithFunctions([one]).Dofs);
        Near(0, step.Snapshots.L2Product(one, step.Solution.Pressure), 1e-14);
    }
}
