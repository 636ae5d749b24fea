using CemFunctional.Laws;
using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties.Galerkin;

public class MediumChangeLaws
{
    [Law(16)]
    public Property A_rebuilt_space_is_that_of_a_fresh_build() => ForManyBlocks(RebuildsLikeFresh);

    [Law(30)]
    public Property A_rebuilt_space_is_that_of_a_fresh_build_in_3D_and_with_inactive_cells() =>
        ForAll(RebuildsLikeFresh, maxContrast: 1e4);

    [Law(25)]
    public Property A_kept_space_solves_the_new_problem_in_the_old_functions_and_estimates_safely() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var enriched = fine.Offline().Unfold(Marking.Largest(1)).Take(2).Last().Space;
        var medium = WithDefect(recipe, fine.Problem.Medium, draw: 1);
        var kept = enriched.WithMedium(WithDefect(recipe, fine.Problem.Medium, draw: 2)).WithMedium(medium);
        Assert.Equal(enriched.Functions.ToArray(), kept.Functions.ToArray());

        var fresh = fine.Problem.With(medium).Snapshots(recipe.Scheme, fine.Coarse.Counts);
        var (step, exact) = (kept.Start(), fresh.SolveDirectly());
        var error = step.Solution.Distance(exact);
        AtMost(fresh.EnergyNorm(kept.Riesz(fresh.Residual(step.Solution.Pressure))), 1e-5 * exact.Energy + 1e-9);
        AtMost(error, 1.5 * step.EstimatedError * step.Energy + 1e-6 * exact.Energy + 1e-9);
        Near(0, step.Solution.Balance().LeftOver, 1e-7 * (1 + fresh.Load.ToVector().L1Norm()));
    }, maxContrast: 1e4);

    [Fact]
    public void A_kept_lift_carries_any_sides_whatever_the_scale_of_the_rock()
    {
        var fine = (Typical with { WellPairs = 0, Density = 0 }).Snapshots();
        var sides = Boundary.Drop(Axis.X).With(Side.XMin, SideCondition.Pressure(p => 5 + p.Y));
        var (space, scaled) = (fine.Offline().Space, fine.Problem.Medium.Times((_, _) => 1000));
        var expected = space.WithBoundary(sides).Solve().Pressure.ToVector();
        Near(expected, space.WithMedium(scaled).WithBoundary(sides).Solve().Pressure.ToVector(), 1e-8);
        Near(expected, space.WithBoundary(sides).WithMedium(scaled).Solve().Pressure.ToVector(), 1e-8);
        Assert.NotEqual(space.RebuiltFor(scaled), space.WithMedium(scaled));
    }

    [Fact]
    public void Rock_on_another_grid_is_refused()
    {
        var space = Typical.Snapshots().Offline().Space;
        Refused("medium", "another grid", () => space.WithMedium(Media.Channels(8)));
        Refused("medium", "another grid", () => space.RebuiltFor(new Problem(Media.Channels(8), Boundary.Closed, Source.None)));
    }

    // Twice in a row and by way of a kept space, since each shares with the one before.
    private static void RebuildsLikeFresh(ProblemCase recipe)
    {
        var (modes, localization) = recipe.Pick(1,
            (Modes.Default, Localization.Default), (Modes.Default, Localization.Blended(2)),
                (Modes.Fixed(2), Localization.Truncated(1)),
            (Modes.Default, Localization.Truncated(2)), (Modes.Coupled(), Localization.Glued),
                (Modes.Coupled(), Localization.Default));
        GalerkinSpace Built(Problem problem) =>
            problem.Snapshots(recipe.Scheme, recipe.Counts(recipe.Blocks)).Auxiliary(modes).Localize(localization).Galerkin();
        var problem = recipe.ToProblem();
        var first = WithDefect(recipe, problem.Medium, draw: 2);
        var second = WithDefect(recipe, first, draw: 3);
        var (rebuilt, fresh) =
            (Built(problem).RebuiltFor(first).WithMedium(problem.Medium).RebuiltFor(second), Built(problem.With(second)));

        Assert.Equal(fresh, rebuilt);
        Assert.Equal(fresh.Functions.Length, rebuilt.Functions.Length);
        foreach (var (expected, actual) in fresh.Functions.Append(fresh.Lift).Zip(rebuilt.Functions.Append(rebuilt.Lift)))
            AtMost(Math.Sqrt((actual - expected).Dot(actual - expected)), 1e-8 * Math.Sqrt(expected.Dot(expected)));
        AtMost((Dense(rebuilt) - Dense(fresh)).FrobeniusNorm(), 1e-8 * (1 + Dense(fresh).FrobeniusNorm()));
        AtMost(rebuilt.Solve().Distance(fresh.Solve()), 1e-6 * fresh.Solve().Energy + 1e-9);
    }

    private static Matrix<double> Dense(GalerkinSpace space) => Matrix<double>.Build.DenseOfMatrix(space.ToMatrix());

    private static Medium WithDefect(ProblemCase recipe, Medium medium, int draw)
    {
        var centre = recipe.Pick(10 + draw, [.. Enumerable.Range(0, medium.Grid.CellCount)]);
        return medium.Times((_, cell) => cell == centre || cell == centre + 2 ? recipe.Pick(20 + draw, 0.01, 300) : 1);
    }
}
