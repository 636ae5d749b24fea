using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class WellLaws
{
    [Law(25)]
    public Property A_well_given_the_pressure_that_its_rate_produced_gives_that_rate_back() => ForAll(Scheme.TwoPoint, recipe =>
    {
        var (problem, wells) = Pumped(recipe);
        WellState[] States(params CompletedWell[] given) =>
            [.. problem.WithWells(given, mobility: 0.3).Solve(Scheme.TwoPoint, tolerance: 1e-9).Solution.WellStates()];
        var first = States(wells);
        var again = States(CompletedWell.AtPressure("in", wells[0].Completions, first[0].Pressure), wells[1]);
        var scale = 1e-5 * (1 + first.Sum(state => state.Rates.Sum(Math.Abs)));
        Near(2, first[0].Rates.Sum(), scale);
        Assert.All(first[0].Rates.Zip(again[0].Rates), pair => Near(pair.Item1, pair.Item2, scale));
    }, maxContrast: 100);

    [Law(25)]
    public Property Allocations_sum_to_the_rates_and_swept_volumes_to_the_pores_that_are_reached() =>
        ForAll(Scheme.TwoPoint, recipe =>
    {
        var (problem, wells) = Pumped(recipe);
        var solution = problem.WithWells(wells).Snapshots().SolveDirectly();
        double[] pores = [.. Enumerable.Range(0, problem.Grid.CellCount).Select(cell => 1.0 + cell % 3)];
        var traced = solution.Trace(pores);
        var scale = 1e-7 * (1 + traced.Allocation.Sum(rates => rates.Sum()));
        foreach (var state in solution.WellStates())
        {
            var (injector, producer) = (traced.Injectors.IndexOf(state.Well.Name), traced.Producers.IndexOf(state.Well.Name));
            Near(state.Rates.Sum(rate => Math.Max(0, rate)), injector < 0 ? 0 : traced.Allocation[injector].Sum(), scale);
            Near(state.Rates.Sum(rate => Math.Max(0, -rate)), producer < 0
                ? 0
                : traced.Allocation.Sum(rates => rates[producer]), scale);
        }

        Near(pores.Where((_, cell) => traced.InjectorOfCell[cell] >= 0).Sum(), traced.SweptVolumes.Sum(), 1e-9 * pores.Sum());
        Near(pores.Where((_, cell) => traced.ProducerOfCell[cell] >= 0).Sum(), traced.DrainedVolumes.Sum(), 1e-9 * pores.Sum());
        Assert.InRange(traced.LorenzCoefficient, 0, 1);
    }, maxContrast: 100);

    // A row of κ = 1 carries 1/2, and one of κ = 10 carries 5.
    [Fact]
    public void Two_layers_have_their_known_times_and_Lorenz_coefficient()
    {
        var solution = new Problem(Drawn("00", "11"), Boundary.Drop(Axis.X), Source.None).Snapshots(Scheme.TwoPoint)
            .SolveDirectly();
        var traced = solution.Trace([1, 1, 1, 1]);
        Assert.Equal(["xmin", "xmax"], traced.Injectors.Concat(traced.Producers));
        Assert.All(new[] { 2, 4, 0.2, 0.4 }.Zip(traced.TimeFromInjectors), pair => Near(pair.Item1, pair.Item2, 1e-12));
        Assert.All(new[] { 4, 2, 0.4, 0.2 }.Zip(traced.TimeToProducers), pair => Near(pair.Item1, pair.Item2, 1e-12));
        Near(10 / 11.0, traced.FlowCapacity[50], 1e-12);
        Near(10 / 11.0 - 0.5, traced.LorenzCoefficient, 1e-12);
    }

    [Fact]
    public void Two_wells_in_one_cell_leave_no_other_sink_and_an_idle_well_no_effective_permeability()
    {
        var problem = new Problem(Media.Channels(32), Boundary.Drop(Axis.X), Source.None);
        Completion[] cell = [new(new(9, 9), 1)];
        var both = problem.WithWells([CompletedWell.AtPressure("a", cell, 2), CompletedWell.AtPressure("b", cell, -1)]);
        var traced = both.Solve(tolerance: 1e-2).Solution.Trace(Enumerable.Repeat(1.0, 32 * 32));
        Assert.DoesNotContain("sinks", traced.Producers.Concat(traced.Injectors));
        var idle = problem.WithWells([CompletedWell.AtRate("idle", cell, 0)], mobility: 2);
        Assert.Null(idle.Solve().Solution.EffectivePermeability);
    }

    [Fact]
    public void Peacemans_radius_is_a_fifth_of_a_square_cell()
    {
        var index = CompletedWell.Peaceman(Drawn("11", "11"), default, radius: 0.01, skin: 1).Index;
        Near(2 * Math.PI * 10 / (Math.Log(0.14 * Math.Sqrt(2) * 0.5 / 0.01) + 1), index, 1e-12);
    }

    [Fact]
    public void Wells_that_cannot_be_posed_are_refused()
    {
        var (problem, wells) = Pumped(Typical);
        Refused("wells", "own name", () => problem.WithWells([wells[0], wells[0]]));
        Refused("wells", "outside", () => problem.WithWells([CompletedWell.AtRate("far", [new(new(99, 0), 1)], 1)]));
        var closed = new Problem(problem.Medium, Boundary.Closed, Source.None);
        Refused("wells", "in,PRESSURE", () => closed.WithWells([wells[0]]).Snapshots());
    }

    // The two wells share a cell, so that the first is never in a closed region of its own.
    private static (Problem Problem, CompletedWell[] Wells) Pumped(ProblemCase recipe)
    {
        var problem = (recipe with { FixedCells = 0 }).ToProblem();
        GridIndex[] active =
            [.. Enumerable.Range(0, problem.Grid.CellCount).Where(problem.Medium.IsActive).Select(problem.Grid.Cell)];
        Completion At(int draw) => new(recipe.Pick(draw, active), draw);
        return (problem,
            [CompletedWell.AtRate("in", [At(1), At(2), At(3)], 2), CompletedWell.AtPressure("out", [At(3), At(4)], -1)]);
    }
}
