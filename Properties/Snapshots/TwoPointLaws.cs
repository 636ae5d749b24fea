using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class TwoPointLaws
{
    [Law(cases: 25)]
    public Property With_multipliers_every_stage_matches_dense_algebra() => ForAll(Scheme.TwoPoint, recipe =>
    {
        var oracle = new Oracle(WithMultipliers(recipe, sealing: 0), 1e3 * recipe.RoundOff);
        oracle.CheckForm();
        oracle.CheckDirectSolve();
        oracle.CheckModes(Modes.Default);
    }, maxCells: 100, maxContrast: 1e5);

    [Law(cases: 40)]
    public Property Both_methods_prove_their_error_among_sealed_faces() => ForAll(Scheme.TwoPoint, recipe =>
    {
        var fine = WithMultipliers(recipe with { WellPairs = 0, Density = 0, Inflow = 0, Boundary = Boundary.Drop(Axis.X) },
            sealing: 0.2);
        var reference = fine.SolveDirectly();
        var stopping = new Stopping { Certify = true, Iterations = 100, Patience = 25 };
        foreach (var steps in new[] { fine.ToSweep(recipe).Unfold(Enrichment.Sweep), fine.Offline().Unfold() })
        {
            var outcome = steps.Run(stopping);
            Assert.Equal(StopReason.Converged, outcome.Reason);
            AtMost(outcome.Solution.EnergyError(reference), outcome.Last.ErrorBound);
        }
    }, maxContrast: 1e5);

    [Law(cases: 40)]
    public Property Fluxes_balance_each_cells_source_at_any_step() => ForAll(Scheme.TwoPoint, Balance);

    [Fact]
    public void Fluxes_balance_where_a_rough_steps_are_a_thousand_times_too_large() => Balance(new(new(7, 5), new(3, 1), 93446)
    {
        Contrast = 1e5,
        Density = 0,
        Boundary = Boundary.Closed.With(Side.XMin, 1).With(Side.YMin, 0),
    });

    private static void Balance(ProblemCase recipe)
    {
        var fine = WithMultipliers(recipe, sealing: 0);
        var grid = fine.Problem.Grid;
        var source = fine.Problem.Source;
        double Rate(int cell) => source.CellArrays[0][cell] * grid.Volume(grid.Cell(cell))
            + source.Wells.Where(well => well.Cell == grid.Cell(cell)).Sum(well => well.Rate);
        foreach (var step in fine.ToSweep(recipe).Unfold(Enrichment.Sweep).Take(2))
        {
            var fluxes = grid.Axes.Select(axis => step.Solution.Flux(axis)).ToArray();
            var sinks = step.Solution.Sinks();

            // A flux is the difference of the plain one and the balancing flow, and has the round-off of the larger.
            var plain = grid.Axes.SelectMany(axis =>
                step.Solution.Velocity(axis).Select((speed, cell) => speed * grid.Area(grid.Cell(cell), (int)axis)));
            var largest = fluxes.Append(sinks).SelectMany(all => all).Concat(plain).Max(Math.Abs);
            for (var cell = 0; cell < grid.CellCount; cell++)
            {
                var outflow = grid.Axes.Sum(axis => Outflow(grid, fluxes[(int)axis], (int)axis, cell));
                Near(Rate(cell), outflow + sinks.ElementAtOrDefault(cell), 1e-13 * largest);
            }
        }
    }

    [Fact]
    public void A_runs_fluxes_approach_those_of_the_fine_solution()
    {
        var fine = WithMultipliers(Typical with { Scheme = Scheme.TwoPoint }, sealing: 0);
        var exact = fine.SolveDirectly();
        var near = fine.Offline().Unfold().Run(new() { Tolerance = 1e-9 }).Solution;
        var inflow = Enumerable.Range(0, 17).Sum(row => exact.Flux(Axis.X)[19 * row]);
        Near(-exact.Flow(Side.XMin), inflow, 1e-9 * inflow);
        Assert.All(exact.Flux(Axis.Y).Zip(near.Flux(Axis.Y)), pair => Near(pair.Item1, pair.Item2, 1e-7 * inflow));
    }

    [Law(cases: 25)]
    public Property A_multiplier_of_zero_seals() => ForAll(Scheme.TwoPoint, recipe =>
    {
        var rock = (recipe with { Cells = recipe.Cells.Moved(0, 1) }).ToProblem().Medium;
        var grid = rock.Grid;
        var wall = recipe.Pick(0, [.. Enumerable.Range(0, grid.Shape.X - 1)]);
        var multipliers = Enumerable.Range(0, grid.CellCount).Select(cell => grid.Cell(cell).X == wall ? 0.0 : 1);
        var walled = rock.WithMultipliers(Axis.X, multipliers);
        var solution = new Problem(walled.ThrowIfFail(), Boundary.Drop(Axis.X), Source.None).Solve().Solution;
        Assert.Equal((0, 0, 0), (solution.EffectivePermeability, solution.Energy, solution.Flux(Axis.X).Max(Math.Abs)));
        Assert.Equal(1, solution.CellPressure(default));
    });

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void Refining_keeps_the_resistance_that_a_multiplier_adds(int ways)
    {
        var rock = Drawn("0101").WithMultipliers(Axis.X, [1, 0.1, 1, 1]).ThrowIfFail().Refine(ways);
        var solution = new Problem(rock, Boundary.Drop(Axis.X), Source.None).Snapshots().SolveDirectly();
        Near(4 / (2.2 + 9 * 0.55), solution.EffectivePermeability.Value, 1e-12);
    }

    [Fact]
    public void A_column_shares_its_rate_by_permeability_and_thickness()
    {
        var grid = Grid.FromWidths([1], [1], [1, 1, 2]);
        var rock = Medium.Create(grid, [1, 0, 2], [4, 0, 8], [1, 0, 1]).ThrowIfFail();
        var well = Source.Column(rock, 0, 0, .., rate: 5);
        Assert.Equal<Well>([new(new(0, 0, 0), 1), new(new(0, 0, 2), 4)], well.Wells, (a, b) => Math.Abs(a.Rate - b.Rate) < 1e-14);

        // The layers are tied to the side by 2 and by 8.
        var solution = new Problem(rock, Boundary.Closed.With(Side.XMin, 0), well).Solve(Scheme.TwoPoint).Solution;
        Near(0.5, solution.WellPressure(well), 1e-14);
        Refused("well", "inactive", () => Source.Column(rock, 0, 0, 1..2, 1));
    }

    [Fact]
    public void The_dg_scheme_refuses_multipliers()
    {
        var problem = WithMultipliers(Typical, sealing: 0).Problem;
        Refused("scheme", "multipliers", () => problem.Snapshots(Scheme.Dg()));
    }

    internal static double Outflow(Grid grid, ImmutableArray<double> fluxes, int axis, int cell)
    {
        var faces = grid.Shape.Moved(axis, 1);
        return fluxes[faces.Number(grid.Cell(cell).Moved(axis, 1))] - fluxes[faces.Number(grid.Cell(cell))];
    }

    // A share of the faces is sealed, and a third of the others have multipliers from 0.01 to 10.
    private static SnapshotSpace WithMultipliers(ProblemCase recipe, double sealing)
    {
        var problem = recipe.ToProblem();
        var random = new Random(recipe.Seed);
        double Multiplier(int cell) =>
            random.NextDouble() < sealing ? 0 : random.Next(3) > 0 ? 1 : Math.Pow(10, 3 * random.NextDouble() - 2);
        var drawnAnew = Enumerable.Range(0, problem.Grid.CellCount).Select(Multiplier);
        var medium = problem.Grid.Axes.Aggregate(problem.Medium,
            (rock, axis) => rock.WithMultipliers(axis, drawnAnew).ThrowIfFail());
        return problem.With(medium).Snapshots(Scheme.TwoPoint, recipe.Counts(recipe.Blocks));
    }
}
