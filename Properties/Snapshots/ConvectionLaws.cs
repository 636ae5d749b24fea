using CemFunctional.Laws;
using FsCheck.Fluent;
using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties.Snapshots;

public class ConvectionLaws
{
    [Law(30)]
    public Property The_direct_solve_and_the_matrices_agree_with_a_dense_upwind_system() => WithVelocity(recipe =>
    {
        var (fine, still) = (recipe.Snapshots(), (recipe with { Speed = 0 }).Snapshots());
        var u = fine.SolveDirectly().Pressure;
        var convected = fine.Residual(u) - still.Residual(u);
        Near(ConvectedByCell(fine.Problem, u), Vector<double>.Build.DenseOfEnumerable(convected.CellMeans()), 1e-8);
        AtMost(fine.Residual(u).ToVector().L2Norm(), 1e-10 * fine.Load.ToVector().L2Norm());
        Near(fine.Apply(u).ToVector(), fine.ToMatrix() * u.ToVector(), 1e-9);

        var space = fine.Offline().Space;
        var defect = space.ToMatrix() * space.Coefficients(space.Solve()) - space.RightHandSide();
        AtMost(defect.L2Norm(), 1e-7 * (1 + space.RightHandSide().L2Norm()));
    });

    [Law(25)]
    public Property The_balance_and_each_cells_fluxes_close_at_any_step() => WithVelocity(recipe =>
    {
        var fine = recipe.Snapshots();
        var solution = fine.Auxiliary().Localize(recipe.Pick(1, Localization.Default, Localization.Truncated(1))).Galerkin()
            .Solve();
        var scale = 1 + fine.Load.ToVector().L1Norm();
        Near(0, solution.Balance().LeftOver, 1e-8 * scale);

        var exact = fine.SolveDirectly();
        var faces = fine.Problem.Grid.Cells[0] + 1;
        Near(exact.Flow(Side.XMax), exact.Flux(Axis.X).Where((_, face) => face % faces == faces - 1).Sum(), 1e-8 * scale);
    });

    [Fact]
    public void Upwinding_is_of_first_order_in_a_boundary_layer()
    {
        // u′·b = u″ with u(0) = 1 and u(1) = 0.
        const double B = 5;
        double Error(int cells)
        {
            var medium = Medium.Create(Grid.Uniform([cells, 2]), _ => 1).ThrowIfFail();
            var solution = new Problem(medium, Boundary.Drop(Axis.X), Source.None).WithVelocity(_ => new(B, 0)).Solve(1e-8)
                .Solution;
            double Exact(int cell) => (Math.Exp(B) - Math.Exp(B * (cell + 0.5) / cells)) / (Math.Exp(B) - 1);
            return Enumerable.Range(0, cells).Max(cell => Math.Abs(solution.CellPressure(new(cell, 0)) - Exact(cell)));
        }

        Assert.InRange(Error(64) / Error(128), 1.8, 2.2);
    }

    [Fact]
    public void A_tracer_between_two_wells_of_a_closed_box_arrives_whole()
    {
        var (rock, injector, producer) = (Media.Channels(24, 100), new GridIndex(2, 2), new GridIndex(20, 21));
        var flow = new Problem(rock, Boundary.Closed, Source.Well(injector, 1) + Source.Well(producer, -1))
            .Solve(Scheme.TwoPoint);
        var sink = Enumerable.Range(0, 24 * 24)
            .Select(cell => cell == rock.Grid.Number(producer) ? 1 / rock.Grid.Volume(producer) : 0);
        var tracer = new Problem(rock.Times((_, _) => 1e-3), Boundary.Closed, Source.Well(injector, 3))
            .WithFluxesOf(flow.Solution);
        Assert.All(tracer.WithReaction(sink).Snapshots().SolveDirectly().CellPressures(), value => Near(3, value, 1e-8));
        Assert.False(tracer.WithReaction(sink).Snapshots().Form.Fine.Amplifies);
        Refused("velocity", "closed region", () => tracer.Snapshots());
    }

    [Fact]
    public void Enrichment_converges_and_only_the_laws_of_monotone_error_refuse()
    {
        var problems = Problems.WithManyBlocks().WithConvection(speed: 100);
        Assert.InRange(Law.Reaches(new Strategy { Steps = 5 }, tolerance: 1e-3).Check(4, problems: problems).Enriched, 2, 4);
        var refusal = Assert.Throws<LawException>(() => Law.IsSound(new() { Steps = 1 }).Check(4, problems: problems));
        Assert.Contains("needs a symmetric matrix", refusal.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_velocity_that_piles_up_in_a_cup_is_not_taken_for_converged()
    {
        bool IsWall(Point p) =>
            p.X is > 0.3 and < 0.75 && Math.Abs(p.Y - 0.5) < 0.25 && (p.X > 0.66 || Math.Abs(p.Y - 0.5) > 0.17);
        var cup = Medium.Create(Grid.Uniform([24, 24]), p => IsWall(p) ? 0 : 1).ThrowIfFail();
        var outcome = new Problem(cup, Boundary.Drop(Axis.X), Source.None).WithVelocity(_ => new(60, 0)).Solve();
        Assert.Equal(StopReason.Converged, outcome.Reason);
        AtMost(outcome.Solution.EnergyError(outcome.Last.Snapshots.SolveDirectly()), 1.01e-4);
    }

    [Fact]
    public void The_direct_solve_is_right_or_refuses_where_two_streams_meet()
    {
        var sides = Boundary.Closed.With(Side.XMin, 1).With(Side.XMax, 1);
        var still = new Problem(Medium.Create(Grid.Uniform([24, 24]), _ => 1).ThrowIfFail(), sides, Source.None);
        double Middle(double speed) => still.WithVelocity(p => new(p.X < 0.49 ? speed : p.X > 0.51 ? -speed : 0, 0))
            .Snapshots().SolveDirectly().CellPressure(new(11, 5));
        Near(1, Middle(100) / ((1 + 100 / 48.0) * Math.Pow(1 + 100 / 24.0, 11)), 1e-6);
        Assert.All([1e3, 1e4], speed => Assert.Equal(FaultKind.Precision, Assert.Throws<CemException>(() => Middle(speed)).Kind));
    }

    [Fact]
    public void Nothing_is_carried_through_a_sealed_fault()
    {
        var fault = Drawn("0000", "0000").WithMultipliers(Axis.X, [1, 0, 1, 1, 1, 0, 1, 1]).ThrowIfFail();
        var problem = new Problem(fault, Boundary.Drop(Axis.X), Source.None).WithVelocity(_ => new(5, 0));
        Near(0, problem.Snapshots().SolveDirectly().Flow(Side.XMax), 1e-12);
    }

    [Fact]
    public void What_needs_symmetry_refuses_and_says_why()
    {
        var problem = Typical.ToProblem().WithVelocity(_ => new(10, 0));
        var fine = problem.Snapshots([4, 4]);
        var step = fine.Offline();
        Assert.All(new Func<object>[]
        {
            () => step.ErrorBound, () => step.Space.Sweep(fine.Load), () => step.Next(enrichment: Enrichment.Sweep),
            () => (Method.Sweep(problem.Medium) with { Scheme = Scheme.TwoPoint }).Run(problem),
            () => fine.Factorize(fine.Mass(), 1), () => step.Space.Factorize(fine.Mass(), 1),
            () => fine.Glued().Start().EstimatedError,
            () => step.Solution.Sensitivities(fine.Load, Axis.X),
        }, attempt => Refused("velocity", "symmetr", attempt));
        Refused("scheme", "no convection", () => problem.Snapshots(Scheme.Dg()));
        Refused("velocity", "NaN", () => problem.WithVelocity(_ => new(double.NaN, 0)));
        Assert.False(problem.WithVelocity(_ => default).HasConvection);
    }

    private static Property WithVelocity(Action<ProblemCase> law) =>
        Prop.ForAll(Generated(maxContrast: 1e3).WithConvection(speed: 50), recipe =>
        {
            var problem = recipe.ToProblem();
            if (problem.HasConvection)
                law(recipe);
        });

    // Each cell's outflow by the velocity, from the fluxes of its own faces.
    private static Vector<double> ConvectedByCell(Problem problem, Field u)
    {
        var (grid, values, held) = (problem.Grid, u.CellMeans(), problem.HeldPressures());
        var outflows = Vector<double>.Build.Dense(grid.CellCount);
        foreach (var (n, (axis, below, above)) in Convection.Faces(grid).Index())
        {
            var flux = problem.Convection.Fluxes[n];
            var (from, to) = flux > 0 ? (below, above) : (above, below);
            var side = Sides.Of(axis, upper: flux < 0);
            var hasPressure = problem.Boundary.Is(side, SideKind.Pressure) || problem.Boundary.Is(side, SideKind.Robin);
            var value = flux == 0 ? 0
                : grid.Shape.Holds(from) ? values[grid.Number(from)]
                : hasPressure ? new SideSamples(problem, side).Value(to) : 0;
            foreach (var (cell, sign) in new[] { (from, 1), (to, -1) }.Where(end => grid.Shape.Holds(end.Item1)))
                outflows[grid.Number(cell)] += held.ContainsKey(cell) ? 0 : sign * Math.Abs(flux) * value;
        }

        return outflows;
    }
}
