using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

/// <summary>A run that has converged has its flows, rates and wells' pressures right, and not only its energy.</summary>
public class ReadingLaws
{
    [Law(150)]
    public Property The_readings_of_a_converged_run_are_within_ten_tolerances() => ForAll(recipe =>
    {
        var (fine, tolerance) = (Posed(recipe, recipe.Pick(0, 0, 3e7)), recipe.Pick(1, 1e-2, 1e-3, 1e-5));
        var outcome = Run(fine, recipe, tolerance);
        Assert.True(outcome.Reason == StopReason.Converged || tolerance < 1e-4, $"{outcome}: {outcome.Unsure}");
        if (outcome.Reason == StopReason.Converged)
            Agree(Precise(fine), outcome.Solution, level: 0, 10 * tolerance);
    }, maxContrast: 1e4);

    [Law(60)]
    public Property A_constant_added_to_all_pressures_changes_no_reading_and_not_the_field() => ForAll(recipe =>
    {
        var (low, high) = (Precise(Posed(recipe, 0)), Run(Posed(recipe, 3e7), recipe, 1e-3).Solution);
        Agree(low, high, level: 3e7, 1e-2);
        var shifted = high.Pressure - high.Snapshots.Interpolate(_ => 3e7);
        var error = low.Snapshots.EnergyNorm(shifted - low.Pressure);
        AtMost(error, 2e-3 * low.Energy);
    }, maxContrast: 100);

    [Law(60)]
    public Property Each_gain_bounds_its_reading_at_every_step() => ForAll(recipe =>
    {
        var fine = Posed(recipe, level: 0);
        var (exact, system, wells) = (Precise(fine), fine.Form.Fine, fine.Problem.GivenSource.Wells);
        foreach (var rough in fine.Unfold(Enrichment.Sweep).Take(4).Select(step => step.Solution))
        {
            var eta = (rough.DualNorm + exact.DualNorm) / Math.Sqrt(system.Coercivity) * (1 + 1e-6) + 1e-12 * exact.Energy;
            foreach (var row in system.Terms.GroundedRows)
                Near(exact.Budget[row], rough.Budget[row], system.Gains.Of(row, Math.Sqrt(2 - system.Coercivity)) * eta + 1e-9);
            var gain = system.Gains.OfPressures(Source.Of([.. wells.Select(well => well with { Rate = 1 })], 1));
            foreach (var (cell, _) in wells)
                Near(exact.CellPressure(cell), rough.CellPressure(cell),
                    gain * eta / Math.Sqrt(system.Coercivity) + 1e-9 * Size(exact));
            foreach (var (truth, found) in exact.WellStates().Zip(rough.WellStates()))
            {
                foreach (var (one, other) in truth.Rates.Append(truth.Rate).Zip(found.Rates.Append(found.Rate)))
                    Near(one, other, system.Gains.Of(truth.Well, fine.Problem) * eta + 1e-9);
            }
        }
    }, maxContrast: 1e4);

    [Theory]
    [InlineData("dg")]
    [InlineData("two-point")]
    public void A_plain_drop_stops_at_the_first_step_whose_energy_is_proven(string scheme)
    {
        var fine = new Problem(Media.Channels(48), Boundary.Drop(Axis.X), Source.None)
            .Snapshots(scheme == "dg" ? Scheme.Dg() : Scheme.TwoPoint);
        Assert.Equal(fine.Unfold(Enrichment.Sweep).Run(new() { JudgesReadings = false }), fine.Unfold(Enrichment.Sweep).Run());
    }

    [Fact]
    public void Flows_that_cancel_on_every_side_do_not_keep_a_run_from_converging()
    {
        var source = Source.From(point => Math.Sin(2 * Math.PI * point.X) * Math.Sin(2 * Math.PI * point.Y));
        var problem = new Problem(Medium.Create(Grid.Uniform([32, 32]), _ => 1).ThrowIfFail(), Boundary.AllAround(), source);
        foreach (var tolerance in new[] { 1e-2, 1e-10 })
            Assert.Equal(StopReason.Converged,
                problem.Snapshots().Unfold(Enrichment.Sweep).Run(new() { Tolerance = tolerance }).Reason);
    }

    [Fact]
    public void A_run_that_ends_with_its_energy_right_and_a_flow_in_doubt_names_that_flow()
    {
        var rock = Media.Channels(32, 10).Times((_, cell) => cell == 5 + 5 * 32 ? 1e-14 : 1);
        var steps = new Problem(rock, Boundary.Drop(Axis.X), Source.Well(new(5, 5), 1)).Snapshots(Scheme.TwoPoint)
            .Unfold(Enrichment.Sweep);
        var outcome = steps.Run(new() { Iterations = 3 });
        AtMost(outcome.Last.ErrorBound, 1e-4);
        Assert.Equal(StopReason.IterationLimit, outcome.Reason);
        Assert.StartsWith("the flow through xm", outcome.Unsure, StringComparison.Ordinal);
        Assert.Null(steps.Run().Unsure);
    }

    [Fact]
    public void A_gauge_in_tight_rock_is_right_only_if_it_is_named()
    {
        var rock = Media.Channels(48, 10).Times((_, cell) => cell % 48 > 8 && cell / 48 > 8 ? 1e-12 : 1);
        var fine = new Problem(rock, Boundary.Closed.With(Side.XMin, 0).With(Side.XMax, 1), Source.None)
            .Snapshots(Scheme.TwoPoint);
        double Read(Solution solution) => solution.CellPressure(new(30, 30));
        double Error(Stopping stopping) =>
            Math.Abs(Read(fine.Unfold(Enrichment.Sweep).Run(stopping).Solution) - Read(Precise(fine)));
        AtMost(Error(new() { Tolerance = 1e-5, Gauges = [Source.Well(new(30, 30), 1)] }), 1e-8);
        AtMost(1e-8, Error(new() { Tolerance = 1e-5 }));
    }

    private static RunOutcome Run(SnapshotSpace fine, ProblemCase recipe, double tolerance)
    {
        var steps = recipe.Pick(2, true, false) ? fine.Unfold(Enrichment.Sweep) : fine.Offline().Unfold();
        return steps.Run(new() { Tolerance = tolerance, Certify = recipe.Pick(3, true, false) });
    }

    // A well in a tight cell and one elsewhere, with a reaction, open sides or wells at a pressure, all above some level.
    private static SnapshotSpace Posed(ProblemCase recipe, double level)
    {
        var rock = (recipe with { Inactive = 0 }).ToProblem().Medium;
        var (grid, random) = (rock.Grid, new Random(recipe.Seed));
        GridIndex[] cells = [.. Enumerable.Range(0, 6).Select(_ => grid.Cell(random.Next(grid.CellCount)))];
        rock = rock.Times((_, cell) => cell == grid.Number(cells[0]) ? recipe.Pick(4, 1, 1e-3, 1e-6) : 1);

        // Powers of two keep c times the level exact.
        var reaction = recipe.Pick(5, 0, 1.0 / (1 << 14), 1.0 / 16, 64);
        var drop = Boundary.Closed.With(Side.XMin, level + 1).With(Side.XMax, level);
        var nearlyClosed = reaction > 0 ? Boundary.Closed : Boundary.Closed.With(Side.YMin, SideCondition.Robin(0.5, level));
        var boundary = recipe.Pick(6, Boundary.AllAround(level), drop, nearlyClosed);
        var source = Source.Constant(reaction * level) + Source.Well(cells[0], 1) + Source.Well(cells[1], -0.5);
        var problem = new Problem(rock, boundary, source).WithReaction(reaction);
        CompletedWell[] wells =
        [
            CompletedWell.AtPressure("P", [new(cells[2], 1), new(cells[3], 20)], level - 0.25),
            CompletedWell.AtRate("I", [new(cells[4], 0.1), new(cells[5], 3)], 0.125),
        ];
        var hasWells = recipe.Scheme == Scheme.TwoPoint && recipe.Pick(7, true, false);
        return (hasWells ? problem.WithWells(wells) : problem).Snapshots(recipe.Scheme, recipe.Counts(recipe.Blocks));
    }

    private static Solution Precise(SnapshotSpace fine) => Solution.Of(fine, [
        .. new PreciseSystem(fine).Pressure.Select((value, node) => value - fine.Offset.On(fine.Form.Fine.Regions[node]))]);

    private static double Size(Solution solution) => solution.CellPressures().Max(Math.Abs);

    private static void Agree(Solution exact, Solution found, double level, double share)
    {
        var problem = exact.Snapshots.Problem;
        double[] Flows(Solution of) =>
            [.. Sides.Of(problem.Grid).Select(of.Flow), of.Balance().FixedCells, .. of.WellStates().Select(state => state.Rate)];
        double[] Rates(Solution of) => [.. Flows(of), .. of.WellStates().SelectMany(state => state.Rates)];
        double[] Pressures(Solution of) =>
            [.. problem.GivenSource.Wells.Select(well => of.CellPressure(well.Cell)),
                .. of.WellStates().Select(state => state.Pressure)];
        var (largest, range) = (Flows(exact).Append(1).Max(Math.Abs), exact.Values.Max() - exact.Values.Min());
        foreach (var (one, other) in Rates(exact).Zip(Rates(found)))
            Near(one, other, share * largest);
        foreach (var (one, other) in Pressures(exact).Zip(Pressures(found)))
            Near(one, other - level, share * range + 1e-13 * Size(found));
    }
}
