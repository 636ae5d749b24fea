using CemFunctional.Laws;
using FsCheck.Fluent;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class ConditionLaws
{
    private static readonly Scheme[] Schemes = [Scheme.Dg(), Scheme.TwoPoint];

    // With one pressure side, the flow through it tests the error with the constant 1, so it is of second order too.
    [Theory]
    [InlineData(2, 64, false)]
    [InlineData(2, 64, true)]
    [InlineData(3, 8, false)]
    [InlineData(3, 8, true)]
    public void Pressure_and_flow_are_of_second_order_on_a_manufactured_solution(int dimension, int cells, bool isTwoPoint)
    {
        var errors = ManufacturedErrors(dimension, [cells, 2 * cells], isTwoPoint, pressureSidesMeet: false);
        Near(2, Math.Log2(errors[0].Pressure / errors[1].Pressure), 0.1);
        Near(2, Math.Log2(errors[0].Flow / errors[1].Flow), 0.1);
    }

    // The flow's dual solution jumps where they meet, which makes its error e(h) = h²·(a + b·log h). In e(h) − 4·e(h/2), only
    // b·h²·log 2 is left.
    [Theory]
    [InlineData(2, 64, false)]
    [InlineData(2, 32, true)]
    [InlineData(3, 8, true)]
    public void Pressure_sides_that_meet_cost_the_flows_second_order_a_logarithm(int dimension, int cells, bool isTwoPoint)
    {
        var errors = ManufacturedErrors(dimension, [cells, 2 * cells, 4 * cells], isTwoPoint, pressureSidesMeet: true);
        Near(2, Math.Log2(errors[1].Pressure / errors[2].Pressure), 0.1);
        Near(2, Math.Log2((errors[0].Flow - 4 * errors[1].Flow) / (errors[1].Flow - 4 * errors[2].Flow)), 0.1);
    }

    // Terms of higher order still show at 32³ cells, so these orders have no upper limit.
    [Fact]
    public void Dg_errors_in_3D_fall_at_least_at_second_order_where_pressure_sides_meet()
    {
        var errors = ManufacturedErrors(dimension: 3, [8, 16], isTwoPoint: false, pressureSidesMeet: true);
        AtMost(errors[1].Pressure, errors[0].Pressure / 4);
        AtMost(Math.Abs(errors[1].Flow), Math.Abs(errors[0].Flow) / 4);
    }

    [Law(cases: 30)]
    public Property A_robin_side_tends_to_a_pressure_side_and_to_a_closed_one() => ForAll(recipe =>
    {
        var problem = (recipe.Plain() with { Boundary = Boundary.Closed.With(Side.XMin, 1), Inactive = 0 }).ToProblem();
        Solution Solved(Boundary sides) => problem.With(boundary: sides).Snapshots(Scheme.TwoPoint).Offline().Unfold()
            .Run(new() { Tolerance = 1e-9, Certify = true }).Solution;
        foreach (var (leakance, limit) in new[] { (1e-14, problem.Boundary), (1e16, problem.Boundary.With(Side.XMax, 3)) })
        {
            var (expected, actual) = (Solved(limit), Solved(problem.Boundary.With(Side.XMax, SideCondition.Robin(leakance, 3))));
            var scale = expected.CellPressures().Max(Math.Abs);
            Assert.All(expected.CellPressures().Zip(actual.CellPressures()), pair => Near(pair.Item1, pair.Item2, 1e-6 * scale));
        }
    }, maxContrast: 1e3);

    // The dg scheme imposes a pressure weakly, so the two agree as far as the grid resolves the solution.
    [Theory]
    [InlineData(1e-14)]
    [InlineData(1e14)]
    public void A_robin_side_tends_to_a_pressure_side_and_to_a_closed_one_in_the_dg_scheme(double leakance)
    {
        var rock = Media.Channels(64, 100);
        double Flow(Boundary sides) => new Problem(rock, sides, Source.Constant(1)).Solve(1e-8).Solution.Flow(Side.XMin);
        var limit = Flow(leakance < 1 ? Boundary.Closed.With(Side.XMin, 1) : Boundary.Drop(Axis.X));
        Near(limit, Flow(Boundary.Drop(Axis.X).With(Side.XMax, SideCondition.Robin(leakance, 0))), 1e-4 * Math.Abs(limit));
    }

    // The level is 1/c, however far below round-off the reaction lies.
    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-5)]
    [InlineData(1e-9)]
    [InlineData(1e-18)]
    public void A_closed_box_with_a_faint_reaction_finds_its_level_and_its_flow(double reaction) => Assert.All(Schemes, scheme =>
    {
        var wells = Source.Well(new(3, 4), 1) + Source.Well(new(40, 41), -1);
        var rock = Media.Channels(48, 1e8);
        static double Drop(Solution solution) => solution.CellPressure(new(3, 4)) - solution.CellPressure(new(40, 41));
        var closed = Drop(new Problem(rock, Boundary.Closed, wells).Snapshots(scheme, [6, 6]).SolveDirectly());
        var fine = new Problem(rock, Boundary.Closed, wells).WithReaction(reaction).Snapshots(scheme, [6, 6]);
        foreach (var solution in EveryWay(fine))
            Near(closed, Drop(solution), (reaction + 1e-5) * closed);
        foreach (var solution in EveryWay(fine.WithSource(Source.Constant(1))))
            Near(1, reaction * solution.CellPressure(new(20, 20)), 1e-5);
    });

    [Fact]
    public void Two_faint_robin_sides_share_the_level() => Assert.All(Schemes, scheme =>
    {
        var sides = Boundary.Closed.With(Side.XMin, SideCondition.Robin(3e-15, 0)).With(Side.XMax, SideCondition.Robin(1e-15, 8));
        foreach (var solution in EveryWay(new Problem(Media.Channels(32), sides, Source.None).Snapshots(scheme, [4, 4])))
        {
            Near(2, solution.CellPressure(new(9, 9)), 1e-6);
            Near(6e-15, solution.Flow(Side.XMin), 1e-20);
        }
    });

    // With no source, the whole offline error is the localization's.
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_lift_carries_the_data_so_that_the_offline_error_falls_with_the_layers(bool isTwoPoint)
    {
        var sides = Boundary.Closed.With(Side.XMin, SideCondition.Pressure(p => Math.Sin(9 * p.Y)))
            .With(Side.YMin, SideCondition.Inflow(p => p.X < 0.5 ? 4 : 0))
            .With(Side.XMax, SideCondition.Robin(_ => 30, p => p.Y));
        var problem = new Problem(Media.Channels(64, 1e3), sides, Source.None).WithReaction(p => 50 * p.X);
        var fine = (isTwoPoint ? problem.WithFixedCells([new(new(30, 30), 2), new(new(12, 50), -1, 5)]) : problem)
            .Snapshots([8, 8]);
        var (reference, auxiliary) = (fine.SolveDirectly(), fine.Auxiliary(Modes.Fixed(3)));
        Assert.All(new Func<int, Localization>[] { Localization.Blended, Localization.Truncated }, kind =>
        {
            double[] errors =
                [.. Enumerable.Range(2, 4).Select(m => auxiliary.Localize(kind(m)).Galerkin().Solve().EnergyError(reference))];
            Assert.All(errors.Zip(errors[1..]), pair => AtMost(pair.Item2, 0.3 * pair.Item1));
            AtMost(errors[^1], 1e-3);
        });
    }

    [Fact]
    public void A_held_cell_has_exactly_its_pressure_and_takes_what_reaches_it()
    {
        var sides = Boundary.Closed.With(Side.XMax, 1).With(Side.YMin, SideCondition.Inflow(4));
        var problem = new Problem(Drawn("0000"), sides, Source.Well(default, 7)).WithFixedCells([new(default, 3e7 + 0.1)]);
        foreach (var solution in EveryWay(problem.Snapshots([2, 1])))
        {
            Assert.Equal(3e7 + 0.1, solution.CellPressure(default));
            var throughRock = (3e7 - 0.9 + 1 + 2 + 3) / 3.5;
            Near(throughRock, solution.Flow(Side.XMax), 1e-4 * throughRock);
            Assert.Equal((-4, 7), (solution.Flow(Side.YMin), solution.Balance().Sources));
            Near(11 - solution.Flow(Side.XMax), solution.Balance().FixedCells, 1e-6);
            Near(solution.Balance().FixedCells, solution.Sinks()[0], 1e-4 * throughRock);
        }
    }

    // The midpoint rule leaves 1% of it over.
    [Fact]
    public void Inflows_that_balance_are_taken_though_the_quadrature_does_not_show_it()
    {
        var sides = Boundary.Closed.With(Side.XMin, SideCondition.Inflow(p => 3 * p.Y * p.Y))
            .With(Side.XMax, SideCondition.Inflow(-1));
        var solution = new Problem(Media.Channels(5, 1), sides, Source.None).Solve(Scheme.TwoPoint).Solution;
        Near(-0.99, solution.Flow(Side.XMin), 1e-14);
        Near(0, solution.Balance().LeftOver, 1e-14);
    }

    [Fact]
    public void What_cannot_be_posed_is_refused_with_its_cause()
    {
        var problem = new Problem(Drawn("00#", "000"), Boundary.Closed, Source.None);
        SnapshotSpace With(SideCondition condition) =>
            problem.With(boundary: Boundary.Closed.With(Side.XMin, condition)).Snapshots();
        Refused("robin", "not negative", () => SideCondition.Robin(-1, 0));
        Refused("robin", "cell 1,2", () => With(SideCondition.Robin(p => 0.3 - p.Y, _ => 0)));
        Refused("pressure", "xmin is Infinity", () => With(SideCondition.Pressure(p => 1 / p.X)));
        Refused("flux", "must balance", () => With(SideCondition.Inflow(1)));
        Refused("reaction", "cell 2,1", () => problem.WithReaction([0, -1, 0, 0, 0, 0]));
        Refused("fixed", "Fixed cell 2 of 2: cell 3,1 (counting from 1) is inactive",
            () => problem.WithFixedCells([default, new(new(2, 0), 1)]));
        Refused("fixed", "outside", () => problem.WithFixedCells([new(new(3, 0), 1)]));
        Refused("fixed", "both 1 and 2", () => problem.WithFixedCells([new(default, 1), new(default, 2)]));
        Refused("fixed", "conductance is -1", () => problem.WithFixedCells([new(default, 1, -1)]));
        Refused("scheme", "no fixed cells", () => problem.WithFixedCells([new(default, 1)]).Snapshots(Scheme.Dg()));
    }

    [Fact]
    public void Generated_problems_have_every_condition()
    {
        var problems = Problems.Any().WithConditions().On(Scheme.TwoPoint).Generator.Sample(100, new FsCheck.Rnd(1), 50)
            .Select(recipe => recipe.ToProblem()).ToList();
        var sides = problems.SelectMany(problem => problem.OpenSides.Select(problem.Boundary.Condition)).ToList();
        Assert.Equal(4, sides.Select(side => (side.Kind, side.Value.Function is null)).Distinct().Count());
        Assert.Equal(2, problems.SelectMany(problem => problem.FixedCells).DistinctBy(each => each.IsHeld).Count());
        Assert.InRange(problems.Count(problem => !problem.Reaction.IsEmpty), 25, 75);
    }

    // u = exp(x)·cos(2y + z) + xy, with κ = 3 and c = 5 + x; and every kind of side.
    private static (double Pressure, double Flow)[] ManufacturedErrors(
        int dimension, int[] cells, bool isTwoPoint, bool pressureSidesMeet)
    {
        static double Wave(Point p) => Math.Exp(p.X) * Math.Cos(2 * p.Y + p.Z);
        static double Exact(Point p) => Wave(p) + p.X * p.Y;
        static double Turn(Point p) => -Math.Exp(p.X) * Math.Sin(2 * p.Y + p.Z);
        SideCondition On(Side side) => side switch
        {
            Side.XMax => SideCondition.Robin(p => 2 + p.Y, p => Exact(p) + 3 * (Wave(p) + p.Y) / (2 + p.Y)),
            _ when side == Side.XMin || pressureSidesMeet && side != Side.YMin => SideCondition.Pressure(Exact),
            _ => SideCondition.Inflow(p => 3 * side.Outward() * (side.Normal() == 1 ? 2 * Turn(p) + p.X : Turn(p))),
        };
        var source = Source.From(p => 3 * (dimension + 1) * Wave(p) + (5 + p.X) * Exact(p));

        // The flow out at xmin is 3·∫∂u/∂x.
        var flow = 3 * (0.5 + (dimension == 2 ? Math.Sin(2) / 2 : (Math.Cos(2) - Math.Cos(3) + Math.Cos(1) - 1) / 2));
        return Array.ConvertAll(cells, count =>
        {
            var rock = Medium.Create(Grid.Uniform([.. Enumerable.Repeat(count, dimension)]), _ => 3).ThrowIfFail();
            var sides = Sides.Of(rock.Grid).Aggregate(Boundary.Closed, (all, side) => all.With(side, On(side)));
            var fine = new Problem(rock, sides, source).WithReaction(p => 5 + p.X)
                .Snapshots(Schemes[isTwoPoint ? 1 : 0], [.. Enumerable.Repeat(2, dimension)]);
            var solution = fine.SolveDirectly();
            return (fine.L2Norm(solution.Pressure - fine.Interpolate(Exact)), solution.Flow(Side.XMin) - flow);
        });
    }

    private static IEnumerable<Solution> EveryWay(SnapshotSpace fine)
    {
        yield return fine.SolveDirectly();
        foreach (var steps in new[] { fine.Offline().Unfold(), fine.Unfold(Enrichment.Sweep),
            fine.Glued().Unfold(Enrichment.Sweep) })
        {
            var outcome = steps.Run(new() { Tolerance = 1e-5, Certify = true });
            Assert.True(outcome.Reason == StopReason.Converged, $"{outcome}: {outcome.Unsure}");
            yield return outcome.Solution;
        }
    }
}
