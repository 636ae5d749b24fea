using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

/// <summary>Tracing in either scheme, at any accuracy, and with many wells.</summary>
public class TracingLaws
{
    [Law(60)]
    public Property At_any_step_the_allocation_sums_to_the_flows() => ForAll(recipe =>
    {
        var rock = (recipe with { Inactive = 0 }).ToProblem().Medium;
        var fine = new Problem(rock, Boundary.Drop(Axis.X), Source.Well(rock.Grid.Cell(recipe.Seed % rock.Grid.CellCount), -1))
            .Snapshots(recipe.Scheme, recipe.Counts(recipe.Blocks));
        var solution = fine.Unfold(Enrichment.Sweep).Take(recipe.Pick(0, 1, 2, 5)).Last().Solution;
        var traced = solution.Trace(Ones(rock.Grid));
        double Out(string name) => traced.Allocation.Sum(rates => rates.ElementAtOrDefault(traced.Producers.IndexOf(name)))
            - (traced.Injectors.IndexOf(name) is >= 0 and var number ? traced.Allocation[number].Sum() : 0);
        var slack = 1e-7 * (1 + traced.Allocation.Sum(rates => rates.Sum()));
        Near(solution.Flow(Side.XMin), Out("xmin"), slack);
        Near(solution.Flow(Side.XMax), Out("xmax"), slack);
        Near(1, Out("sources"), slack);
    }, maxContrast: 1e4);

    [Theory]
    [InlineData("dg")]
    [InlineData("two-point")]
    public void Layers_at_a_high_contrast_each_carry_their_own_flux(string scheme)
    {
        var rock = Medium.Create(Grid.Uniform([12, 4], [3, 1]), point => point.Y < 0.5 ? 1e6 : 1).ThrowIfFail();
        var fine = new Problem(rock, Boundary.Drop(Axis.X), Source.None)
            .Snapshots(scheme == "dg" ? Scheme.Dg() : Scheme.TwoPoint, [3, 2]);
        var solution = fine.SolveDirectly();
        foreach (var (face, flux) in solution.Flux(Axis.X).Index())
            Near(1, flux / (face < 26 ? 1e6 / 12 : 1.0 / 12), 1e-6);
        Near(0.5, solution.Trace(Ones(rock.Grid)).LorenzCoefficient, 1e-5);
    }

    [Fact]
    public void The_dg_schemes_fluxes_are_refused_where_fluid_passes_through_a_corner() =>
        Refused("scheme", "only at a corner", () =>
        new Problem(Drawn("..##", "##.."), Boundary.Drop(Axis.X), Source.None).Snapshots(Scheme.Dg(), [1, 1]).SolveDirectly()
            .Flux(Axis.X));

    [Fact]
    public void A_solve_for_tracing_gets_the_Lorenz_coefficient_of_lenses_right()
    {
        var rock = Medium.Create(Grid.Uniform([48, 48]),
            point => Math.Sin(23 * point.X + 5 * point.Y) * Math.Sin(31 * point.Y) > 0.3 ? 1e6 : 1).ThrowIfFail();
        var fine = new Problem(rock, Boundary.Drop(Axis.X), Source.None).Snapshots(Scheme.TwoPoint);
        double Lorenz(Solution solution) => solution.Trace(Ones(rock.Grid)).LorenzCoefficient;
        Near(Lorenz(fine.SolveDirectly()),
            Lorenz(fine.Unfold(Enrichment.Sweep).Run(new() { Tolerance = 1e-2, Traces = true }).Solution), 1e-3);
    }

    [Fact]
    public void Without_a_flow_there_is_no_Lorenz_coefficient()
    {
        var solution = new Problem(Media.Channels(8), Boundary.AllAround(5), Source.None).Solve(Scheme.TwoPoint).Solution;
        Assert.Equal(double.NaN, solution.Trace(new double[64].Select(_ => 1.0)).LorenzCoefficient);
    }

    [Fact]
    public void Memory_does_not_grow_with_cells_times_wells()
    {
        long Allocated(int spacing)
        {
            var rock = Medium.Create(Grid.Uniform([120, 120]), _ => 1).ThrowIfFail();
            var wells = from x in Enumerable.Range(0, 120 / spacing)
                        from y in Enumerable.Range(0, 120 / spacing)
                        select CompletedWell.AtPressure($"{x} {y}", [new(new(spacing * x, spacing * y), 1)], (x + y) % 2);
            var solution = new Problem(rock, Boundary.Closed, Source.None).WithWells(wells).Solve(1e-6, new() { Threads = 1 })
                .Solution;
            var before = GC.GetAllocatedBytesForCurrentThread();
            Near(14400, solution.Trace(Ones(rock.Grid)).SweptVolumes.Sum(), 1e-6);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        AtMost(Allocated(spacing: 4), 3 * Allocated(spacing: 40));
    }

    private static IEnumerable<double> Ones(Grid grid) => Enumerable.Repeat(1.0, grid.CellCount);
}
