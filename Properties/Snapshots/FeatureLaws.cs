using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

/// <summary>Any subset of the features works together, in any order, and any of them can change.</summary>
public class FeatureLaws
{
    private static readonly Stopping Tight = new() { Tolerance = 1e-9, Patience = 20 };

    [Law(60)]
    public Property Any_features_give_the_dense_solution_by_both_methods() => ForAll(Scheme.TwoPoint, recipe =>
    {
        var features = Features.Draw(recipe, variant: 0);
        var (fine, dense) = (Snapshots(recipe, features), new DenseFeatures(features));
        Agree(features, dense, fine.SolveDirectly());
        Agree(features, dense, fine.Offline().Unfold().Run(Tight).Solution);
        if (features.Velocity is null)
            Agree(features, dense, fine.ToSweep(recipe).Unfold(Enrichment.Sweep).Run(Tight).Solution);
    }, maxContrast: 100);

    [Law(40)]
    public Property The_order_of_the_features_changes_no_bit() => ForAll(recipe =>
    {
        var features = Features.Draw(recipe, variant: 0);
        var (one, other) = (Snapshots(recipe, features, order: 1), Snapshots(recipe, features, order: recipe.Seed));
        Assert.Equal(one.Problem, other.Problem);
        Assert.Equal(one.Offline().Bits(), other.Offline().Bits());
    }, maxContrast: 1e4);

    [Law(80)]
    public Property Changing_any_term_equals_building_afresh() => ForAll(recipe =>
    {
        var before = Features.Draw(recipe, variant: 0);
        var (space, after) = (Snapshots(recipe, before).Offline().Space, Changed(recipe, before));
        _ = space.Solve().Balance();
        var fresh = Snapshots(recipe, after);
        var changed = space.Snapshots.With(fresh.Problem);
        Assert.Equal(fresh, changed);
        Assert.Equal(fresh.ToMatrix(), changed.ToMatrix());
        Assert.Equal(fresh.Load, changed.Load);
        var (exact, offline) = (fresh.SolveDirectly(), fresh.Offline().Solution);
        AtMost(space.RebuiltFor(fresh.Problem).Solve().Distance(offline), 1e-7 * (offline.Energy + exact.Energy));
        AtMost(space.With(fresh.Problem).Unfold().Run(Tight).Solution.Distance(exact), 1e-7 * (1 + exact.Energy));
        if (after.Velocity is null)
            AtMost(changed.Unfold(Enrichment.Sweep).Run(Tight).Solution.Distance(exact), 1e-7 * (1 + exact.Energy));
    }, maxContrast: 100);

    [Law(60)]
    public Property The_outflows_sum_to_the_sources_at_any_step_and_in_every_cell() => ForAll(recipe =>
    {
        var features = Features.Draw(recipe, variant: 0);
        var (grid, solution) = (features.Grid, Snapshots(recipe, features).Offline().Solution);
        var problem = solution.Snapshots.Problem;
        double[] rates = [.. Enumerable.Range(0, grid.CellCount)
            .Select(cell => (features.Density?[cell] ?? 0) * grid.Volume(grid.Cell(cell)))];
        foreach (var (cell, rate) in problem.Source.Wells)
            rates[grid.Number(cell)] += rate;
        var (balance, slack) = (solution.Balance(), 1e3 * recipe.RoundOff * (1 + solution.Energy));
        Near(rates.Sum(), balance.Sources, slack);
        Near(rates.Sum(), Sides.Of(grid).Sum(solution.Flow) + balance.FixedCells + balance.Reaction, slack);
        Near(balance.FixedCells + balance.Reaction, solution.Sinks().Sum(), slack);
        foreach (var (link, flux) in problem.Medium.Links.Zip(solution.LinkFluxes()))
            (rates[grid.Number(link.From)], rates[grid.Number(link.To)]) =
                (rates[grid.Number(link.From)] - flux, rates[grid.Number(link.To)] + flux);
        double Flux(GridIndex face, Axis axis) => solution.Flux(axis)[grid.Shape.Moved((int)axis, 1).Number(face)];
        double Outflow(GridIndex cell) => grid.Axes.Sum(axis => Flux(cell.Moved((int)axis, 1), axis) - Flux(cell, axis));
        foreach (var (cell, rate) in rates.Index())
            Near(rate, solution.Sinks().ElementAtOrDefault(cell) + Outflow(grid.Cell(cell)), slack);
    }, maxContrast: 1e4);

    [Law(40)]
    public Property Ranks_give_the_dense_solution_of_any_features_also_after_a_change() => ForAll(Scheme.TwoPoint, recipe =>
    {
        Features[] both =
            [Features.Draw(recipe, variant: 0, onOneMachine: false), Features.Draw(recipe, variant: 1, onOneMachine: false)];
        both[1] = both[1] with { Rock = both[0].Rock };
        var dense = Array.ConvertAll(both, features => new DenseFeatures(features));
        ThreadRanks.Run(recipe.Pick(0, 2, 3, 5), ranks =>
        {
            var fine = both[0].ToProblem(recipe.Seed, ranks).Snapshots(Scheme.TwoPoint, resources: new() { Threads = 1 });
            Agree(both[0], dense[0], fine.Unfold(Enrichment.Sweep).Run(Tight).Solution);
            Agree(both[1], dense[1],
                fine.With(both[1].ToProblem(recipe.Seed, ranks)).Unfold(Enrichment.Sweep).Run(Tight).Solution);
            return 0;
        });
    }, maxContrast: 100);

    [Fact]
    public void Other_data_share_the_matrix_and_a_small_change_in_the_rock_keeps_the_aggregates()
    {
        var rock = Media.Channels(48, 100);
        Completion[] cells = [new(new(3, 3), 1), new(new(3, 30), 2)];
        Problem Posed(double value) => new Problem(rock, Boundary.AllAround(value), Source.Constant(value))
            .WithFixedCells([new(new(9, 9), value), new(new(20, 9), value, 3)]).WithReaction(2)
            .WithWells([CompletedWell.AtRate("in", cells, value), CompletedWell.AtPressure("out", [new(new(40, 40), 1)], value)]);
        var fine = Posed(1).Snapshots();
        Assert.Same(fine.Form, fine.With(Posed(2)).Form);
        object Aggregates(SnapshotSpace space) => space.Form.Fine.Multigrid.Finest.Aggregates;
        var first = Aggregates(fine);
        Assert.Same(first, Aggregates(fine.WithMedium(rock.Times((_, cell) => 1 + cell % 3 / 2.0))));
        Assert.Same(first, Aggregates(fine.With(fine.Problem.WithReaction(3))));
        Assert.NotSame(first, Aggregates(fine.WithMedium(rock.Times((_, cell) => cell % 7 == 0 ? 1e-3 : 1))));
    }

    [Fact]
    public void A_load_of_ones_own_replaces_the_wells_rates_and_then_follows_their_changes()
    {
        var problem = new Problem(Media.Channels(12), Boundary.AllAround(), Source.Constant(1));
        Problem At(double rate) => problem.WithWells([CompletedWell.AtRate("in", [new(new(3, 3), 1), new(new(3, 9), 2)], rate)]);
        var fine = At(2).Snapshots();
        Near(3, fine.SourceLoad.ToVector().Sum(), 1e-12);
        Near(fine.Load.ToVector(), fine.WithLoad(fine.SourceLoad).Load.ToVector(), 1e-14);
        Near(6, fine.WithLoad(2 * fine.SourceLoad).WithBoundary(Boundary.Drop(Axis.X)).SolveDirectly().Balance().Sources, 1e-12);
    }

    [Fact]
    public void A_well_at_a_rate_takes_memory_in_proportion_to_its_connections()
    {
        long Allocated(int connections)
        {
            var rock = Medium.Create(Grid.Uniform([connections, 2]), _ => 1).ThrowIfFail();
            var well =
                CompletedWell.AtRate("long", Enumerable.Range(0, connections).Select(x => new Completion(new(x, 0), 1)), 1);
            var before = GC.GetAllocatedBytesForCurrentThread();
            var outcome = new Problem(rock, Boundary.Drop(Axis.X), Source.None).WithWells([well])
                .Solve(1e-6, new() { Threads = 1 });
            Near(1, outcome.Solution.WellStates()[0].Rates.Sum(), 1e-9);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        AtMost(Allocated(8000), 16 * Allocated(1000));
    }

    private static SnapshotSpace Snapshots(ProblemCase recipe, Features features, int order = 0) =>
        features.ToProblem(order + recipe.Seed).Snapshots(recipe.Scheme, recipe.Counts(recipe.Blocks));

    // One part, or all of them. Every change leaves a side with a pressure.
    private static Features Changed(ProblemCase recipe, Features before)
    {
        var other = Features.Draw(recipe, variant: 1) with { Rock = before.Rock };
        var grounded = before with { Boundary = before.Boundary.With(Side.XMin, 2) };
        var rock = before.Rock.HasTies ? before.Rock : before.Rock.Times((_, cell) => cell == recipe.Seed % 5 ? 7 : 1);
        var velocity = before.Rock.HasTies ? null : other.Velocity;
        return recipe.Pick(1, grounded with { Rock = rock }, grounded with { Density = other.Density },
            grounded with { Boundary = other.Boundary.With(Side.YMax, 2) }, grounded with { Reaction = other.Reaction },
            grounded with { FixedCells = other.FixedCells }, grounded with { Wells = other.Wells },
            grounded with { Velocity = velocity }, other with { Rock = rock, Velocity = velocity });
    }

    private static void Agree(Features features, DenseFeatures dense, Solution solution)
    {
        var (grid, expected) = (solution.Snapshots.Problem.Grid, dense.Pressures);
        var slack = 1e-6 * (1 + expected.Max(Math.Abs));
        Assert.All(solution.CellPressures().Index(), each =>
            Near(expected[features.Grid.Number(grid.Cell(each.Index))], each.Item, slack));
        foreach (var side in Sides.Of(grid))
            Near(dense.Flow(side), solution.Flow(side), 10 * slack);
        foreach (var (number, state) in solution.WellStates().Index())
        {
            Near(dense.WellPressure(number), state.Pressure, slack);
            Assert.All(dense.Rates(number).Zip(state.Rates), pair => Near(pair.Item1, pair.Item2, slack));
        }
    }
}
