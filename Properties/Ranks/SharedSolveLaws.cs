using CemFunctional.Laws;
using CemFunctional.Numerics;
using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

/// <summary>The sweep on several ranks, against one process and its direct solve.</summary>
public class SharedSolveLaws
{
    private static readonly Resources OneThread = new() { Threads = 1 };

    [Law(cases: 60)]
    public Property Ranks_solve_the_same_system_and_their_bound_holds() => ForAll(recipe =>
    {
        var whole = recipe.ToProblem();
        var count = recipe.Pick(0, 2, 3, 5, 7);
        var parts = ThreadRanks.Run(count, ranks => Solved(Shared(whole, ranks), recipe.Scheme));
        var fine = whole.Snapshots(recipe.Scheme, [.. whole.Grid.Axes.Select(_ => 1)]);
        var (exact, first) = (fine.SolveDirectly(), parts[0]);
        Assert.All(parts, part => Assert.Equal(first.Figures, part.Figures));
        Assert.Equal(StopReason.Converged, first.Reason);

        // One process finds the same figures for the same pressure.
        var joined = Solution.AsGiven(fine, Joined(fine, parts));
        var slack = 10 * recipe.RoundOff;
        AtMost(joined.EnergyError(exact), first.Bound + recipe.RoundOff);
        Near(joined.Energy, first.Energy, slack * joined.Energy + recipe.RoundOff);
        Assert.Equal(joined.IsolatedCells, first.IsolatedCells);
        var flows = Array.ConvertAll(Sides.Of(whole.Grid), exact.Flow);
        var scale = flows.Sum(Math.Abs) + Math.Abs(exact.Balance().Sources) + joined.Energy * joined.Energy + 1;

        // The ranks balance their flows on other aggregates. A side's flow errs by at most η·√(its ground).
        foreach (var side in whole.OpenSides)
        {
            var ground = fine.Terms.Others.Where(term => term.Row == (BudgetRow)side)
                .Sum(term => term.Ground.Sum(each => each.Weight));
            Near(flows[(int)side], first.Flows[(int)side],
                2 * first.Bound * joined.Energy * Math.Sqrt(ground) + 100 * slack * scale);
        }

        Near(0, first.LeftOver, 100 * slack * scale);

        // Both read the same unknowns, so pressures differ by the roundings of an offset and a mean alone, at any contrast.
        // A cell's velocity magnifies those by its own κ/h.
        var rounding = 1e-13 * parts.SelectMany(part => part.Unknowns).Max(Math.Abs);
        Assert.All(parts, part => AgreeOnCells(joined.CellPressures(), part.Pressures, part.Grid, whole.Grid, _ => rounding));
        foreach (var axis in whole.Grid.Axes)
        {
            var (kappa, widths) = (whole.Medium.Permeability(axis), whole.Grid.Widths(axis));
            Assert.All(parts, part => AgreeOnCells(joined.Velocity(axis), part.Velocities[(int)axis], part.Grid, whole.Grid,
                cell => rounding * kappa[whole.Grid.Number(cell)] / widths[cell[(int)axis]]));
        }
    }, maxCells: 900);

    [Law(cases: 25)]
    public Property What_is_read_off_the_rock_is_the_same() => ForAll(recipe =>
    {
        var whole = recipe.ToProblem().Medium;
        var expected = Facts(whole);
        var found = ThreadRanks.Agreed(recipe.Pick(0, 2, 3, 5), ranks => Facts(whole.SharedAmong(ranks)));
        Assert.Equal(expected.Length, found.Length);
        Assert.All(expected.Zip(found), pair => Near(pair.Item1, pair.Item2, 1e-12 * pair.Item1));
    });

    [Law(cases: 15)]
    public Property Ranks_find_the_interval_that_one_process_does() => ForAll(SameInterval, maxContrast: 1e4);

    [Fact]
    public void Ranks_find_the_same_interval_where_its_upper_end_is_sensitive_to_the_solve() => SameInterval(
        new(new(7, 3), new(1, 1), 92376) { Contrast = 13, Unevenness = 2, Inactive = 0.3, Scheme = Scheme.TwoPoint });

    [Law(cases: 20)]
    public Property Ranks_find_the_periodic_tensor_that_one_process_does() => ForAll(recipe =>
    {
        double[] Entries(Medium medium)
        {
            var tensor = medium.EffectiveTensor(TensorSides.Periodic, Sweep(medium, recipe.Scheme, tolerance: 1e-7));
            Assert.All(tensor.Outcomes, outcome => Assert.Equal(StopReason.Converged, outcome.Reason));
            return [.. tensor.ToMatrix().Enumerate(),
                .. tensor.DiagonalBounds(1e-14).SelectMany(each => new[] { each.AtLeast, each.AtMost })];
        }

        var whole = recipe.ToProblem().Medium;
        var (expected, found) =
            (Entries(whole), ThreadRanks.Agreed(recipe.Pick(0, 2, 3, 5), ranks => Entries(whole.SharedAmong(ranks))));
        Assert.All(expected.Zip(found), pair => Near(pair.Item1, pair.Item2, 1e-6 * expected.Max()));
    }, maxContrast: 1e3);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Levels_are_gathered_in_stages_and_the_steps_hardly_change(bool isTwoPoint)
    {
        var scheme = isTwoPoint ? Scheme.TwoPoint : Scheme.Dg();
        var whole = new ProblemCase(new(36, 34, 35), new(1, 1, 1), 5) { Contrast = 1e4, Inactive = 0.3, Density = 0 }
            .ToProblem().Medium;
        (int Steps, double Value, double Bound, string Holders) Run(Medium medium)
        {
            var last = Sweep(medium, scheme).Run(new Problem(medium, Boundary.Drop(Axis.X), Source.None)).Last;
            var holders = new List<long>();
            for (var level = last.Solution.Fine.Multigrid.Finest; level is not null; level = level.Coarser)
                holders.Add(medium.Grid.Communicator.Sum(Math.Sign(level.Count)));
            return (last.Iteration, last.Energy, last.ErrorBound, string.Join(' ', holders.Distinct()));
        }

        var (one, many) = (Run(whole), ThreadRanks.Agreed(12, ranks => Run(whole.SharedAmong(ranks))));
        Assert.Matches(@"^12( \d)+ 1$", many.Holders);
        AtMost(many.Steps, 1.25 * one.Steps);
        Near(one.Value, many.Value, (one.Bound + many.Bound) * one.Value);
    }

    [Fact]
    public void A_pore_that_winds_through_every_rank_is_one_region()
    {
        // Rows of 21 cells are joined at alternate ends, and lie in series.
        string Row(int y) => y % 2 == 0 ? new('0', 21) : y % 4 == 1 ? new string('#', 20) + '0' : '0' + new string('#', 20);
        var whole = Drawn([.. Enumerable.Range(0, 21).Select(Row)]);
        var drop = ThreadRanks.Agreed(5, ranks =>
        {
            var medium = whole.SharedAmong(ranks);
            var wells = Source.Well(new(0, 0), 1) + Source.Well(new(20, 20), -1);
            var solution = Sweep(medium, Scheme.TwoPoint, 1e-9).Run(new Problem(medium, Boundary.Closed, wells)).Solution;
            Assert.True(medium.ActiveCells > 0 && solution.Fine.Regions.IsOne && medium.Crosses(Axis.Y));
            return solution.CellPressure(new(0, 0)) - solution.CellPressure(new(20, 20));
        });
        Near(whole.ActiveCells - 1, drop, 1e-6);
    }

    [Fact]
    public void Many_sources_side_by_side_get_what_each_gets_alone() => ThreadRanks.Run(3, ranks =>
    {
        var problem = Shared(Typical.ToProblem(), ranks);
        var method = Sweep(problem.Medium, Scheme.Dg());
        var fine = method.Snapshots(problem);
        Source[] sources = [.. Enumerable.Range(0, 5).Select(n => Source.Well(new(3 * n, 16 - 3 * n), n + 1))];
        double[] alone = [.. sources.Select(source => method.Run(fine.WithSource(source)).Last.ErrorBound)];
        Assert.Equal(alone, method.RunEach(fine, sources).Select(outcome => outcome.Last.ErrorBound));
        return 0;
    });

    [Fact]
    public void A_run_repeats_bit_for_bit_with_any_threads()
    {
        var whole = new Problem(Media.Channels(200), Boundary.Drop(Axis.X), Source.Constant(1));
        double[][] Pressures(int threads) => ThreadRanks.Run(3, ranks =>
            Shared(whole, ranks).Solve(resources: new() { Threads = threads }).Solution.CellPressures().ToArray());
        Assert.Equal(Pressures(threads: 1), Pressures(threads: 3));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_step_has_the_same_few_meetings(bool isTwoPoint)
    {
        var transports = ThreadRanks.Make(3);
        var counts = ThreadRanks.Run(transports, ranks =>
        {
            var problem = new Problem(Media.Channels(64).SharedAmong(ranks), Boundary.Drop(Axis.X), Source.None);
            var steps = problem.Snapshots(isTwoPoint ? Scheme.TwoPoint : Scheme.Dg()).Unfold(Enrichment.Sweep);
            return steps.Take(5).Select(step => step.EstimatedError > 0 ? transports[ranks.Rank].Meetings : 0).ToArray();
        })[0];
        Assert.All(counts.Zip(counts.Skip(1), (before, after) => after - before), meetings => Assert.Equal(8, meetings));
    }

    // The upper end is the energy of a dg solution made continuous. That is no minimum, so it moves by up to twice the solve's
    // error, and not by its square. Both solves therefore go to 1e-7.
    private static void SameInterval(ProblemCase recipe)
    {
        PermeabilityInterval Bounds(Medium medium) => Sweep(medium, recipe.Scheme, tolerance: 1e-7)
            .Run(new Problem(medium, Boundary.Drop(Axis.Y), Source.None)).Last.PermeabilityBounds(1e-14);
        var whole = recipe.ToProblem().Medium;
        var (expected, found) = (Bounds(whole), ThreadRanks.Agreed(3, ranks => Bounds(whole.SharedAmong(ranks))));
        Near(expected.AtLeast, found.AtLeast, 1e-6 * expected.AtLeast);
        Near(expected.AtMost, found.AtMost, 1e-6 * expected.AtMost);
    }

    private static Method Sweep(Medium medium, Scheme scheme, double tolerance = 1e-4) =>
        Method.Sweep(medium) with { Scheme = scheme, Resources = OneThread, Stopping = new() { Tolerance = tolerance } };

    private static Problem Shared(Problem whole, Ranks ranks)
    {
        var medium = whole.Medium.SharedAmong(ranks);
        var (grid, given) = (medium.Grid, whole.Source);
        var source = given.CellArrays.Select(array => Source.PerCell(grid.OwnPart(array.AsSpan())))
            .Concat(given.Functions.Select(Source.From))
            .Concat(given.Wells.Select(well => Source.Well(well.Cell, well.Rate)))
            .Aggregate(Source.Constant(given.Level), (sum, term) => sum + term);
        var problem = new Problem(medium, whole.Boundary, source).WithFixedCells(whole.FixedCells);
        return whole.HasReaction ? problem.WithReaction(grid.OwnPart(whole.Reaction.AsSpan())) : problem;
    }

    private static Part Solved(Problem problem, Scheme scheme)
    {
        var outcome = Sweep(problem.Medium, scheme).Run(problem);
        var solution = outcome.Solution;
        var unknowns = solution.OwnPressure.CopyOn(solution.Snapshots.Coarse.Whole).Values;
        return new(problem.Grid, solution.Fine.Nodes.Lattice, [.. unknowns],
            solution.CellPressures(), [.. problem.Grid.Axes.Select(solution.Velocity)], outcome.Reason, outcome.Last.ErrorBound,
            solution.Energy, solution.TotalIsolatedCells, Array.ConvertAll(Sides.Of(problem.Grid), solution.Flow),
            solution.Balance().LeftOver);
    }

    // Copies must equal their owners to the last bit.
    private static Field Joined(SnapshotSpace fine, Part[] parts)
    {
        var values = new double?[fine.Dofs];
        foreach (var part in parts)
        {
            foreach (var place in Box.Of(part.Lattice))
            {
                var value = part.Unknowns[part.Lattice.Number(place)];
                Assert.Equal(values[fine.Coarse.Lattice.Number(place.Plus(part.Grid.Local.Origin))] ??= value, value);
            }
        }
        return fine.ToField(Vector<double>.Build.DenseOfEnumerable(values.Select(value => value.Value)));
    }

    private static void AgreeOnCells(
        ImmutableArray<double> all, ImmutableArray<double> own, Grid grid, Grid whole, Func<GridIndex, double> tolerance)
    {
        Assert.Equal(grid.CellCount, own.Length);
        for (var cell = 0; cell < own.Length; cell++)
        {
            var expected = all[whole.Number(grid.Cell(cell))];
            Assert.Equal(double.IsNaN(expected), double.IsNaN(own[cell]));
            if (!double.IsNaN(expected))
                Near(expected, own[cell], tolerance(grid.Cell(cell)));
        }
    }

    private static double[] Facts(Medium medium) =>
    [
        medium.TotalActiveCells, medium.ActiveFraction, medium.IsSegmented ? 1 : 0, medium.Tortuosity(1) ?? 0,
        medium.Refine(2).ActiveFraction, medium.PointContacts.Count,
        medium.Grid.Shape.Number(medium.PointContacts.Count > 0 ? medium.PointContacts.First : default),
        .. medium.Grid.Axes.Select(axis => medium.BoundsFromMeans(axis)).SelectMany(each => new[] { each.AtLeast, each.AtMost }),
    ];

    private sealed record Part(
        Grid Grid, GridIndex Lattice, double[] Unknowns, ImmutableArray<double> Pressures, ImmutableArray<double>[] Velocities,
        StopReason Reason, double Bound, double Energy, long IsolatedCells, double[] Flows, double LeftOver)
    {
        public double[] Figures => [(int)Reason, Bound, Energy, IsolatedCells, LeftOver, .. Flows];
    }
}
