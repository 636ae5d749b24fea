using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class IntervalLaws
{
    [Law(cases: 40)]
    public Property The_interval_closes_on_the_value_of_layers() => ForAll(recipe =>
    {
        var grid = recipe.ToProblem().Grid;
        var across = recipe.Pick(0, [.. grid.Axes]);
        double Kappa(int layer) => Math.Pow(recipe.Contrast, recipe.Draw(0, layer));
        var medium = Medium.Create(grid, Enumerable.Range(0, grid.CellCount).Select(n => Kappa(grid.Cell(n)[(int)across])));
        foreach (var axis in grid.Axes)
        {
            var layers = grid.Widths(across).Index().ToArray();
            var exact = axis == across
                ? 1 / layers.Sum(layer => layer.Item / Kappa(layer.Index))
                : layers.Sum(layer => layer.Item * Kappa(layer.Index));
            var interval = Dropped(medium.ThrowIfFail(), axis).Snapshots(recipe.Scheme).Offline().PermeabilityBounds();
            Assert.InRange(exact, interval.AtLeast, interval.AtMost);
            AtMost(interval.AtMost, (1 + 1e-10) * interval.AtLeast);
        }
    });

    // By Keller and Dykhne's duality.
    [Law(cases: 60)]
    public Property At_any_step_the_interval_holds_the_root_of_ab_where_a_quarter_turn_swaps_the_phases() => ForAll(recipe =>
    {
        var problem = Dropped(Pinwheel(recipe).Refine(recipe.Pick(0, 1, 2, 5)), Axis.X);
        var fine = problem.Snapshots(recipe.Scheme, [2, 2]);
        foreach (var step in fine.Offline().Unfold().Take(2).Concat(fine.ToSweep(recipe).Unfold(Enrichment.Sweep).Take(3)))
        {
            var interval = step.PermeabilityBounds(recipe.Pick(1, 1e-6, 1e-2, 1));
            Assert.InRange(Math.Sqrt(recipe.Contrast), interval.AtLeast, interval.AtMost);
        }
    });

    [Fact]
    public void The_interval_holds_the_root_of_ab_on_a_grid_that_gets_the_rough_upper_end()
    {
        var medium = Pinwheel(new(new(8, 8), new(1, 1), 5) { Contrast = 4 }).Refine(32);
        var interval = Dropped(medium, Axis.X).Solve(Scheme.TwoPoint).Last.PermeabilityBounds();
        Assert.InRange(2, interval.AtLeast, interval.AtMost);
        AtMost(interval.AtMost, 1.01 * interval.AtLeast);
    }

    [Law(cases: 40)]
    public Property Refining_never_widens_the_interval_and_all_refinements_overlap() => ForAll(recipe =>
    {
        const double Tolerance = 1e-6;
        var medium = recipe.ToProblem().Medium;
        PermeabilityInterval At(int ways) =>
            Dropped(medium.Refine(ways), Axis.X).Solve(recipe.Scheme, Tolerance).Last.PermeabilityBounds(Tolerance);
        var (coarse, halves, thirds) = (At(1), At(2), At(3));
        foreach (var finer in new[] { halves, thirds })
        {
            AtMost(coarse.AtLeast, (1 + 4 * Tolerance) * finer.AtLeast);
            AtMost(finer.AtMost, (1 + 4 * Tolerance) * coarse.AtMost);
        }
        AtMost(Math.Max(halves.AtLeast, thirds.AtLeast), Math.Min(halves.AtMost, thirds.AtMost));
    }, maxCells: 60, maxContrast: 1e6);

    [Fact]
    public void The_intervals_ends_are_the_two_schemes_values()
    {
        var problem = Dropped(Drawn("02", "20"), Axis.X);
        var interval = problem.Solve().Last.PermeabilityBounds(1e-10);
        Near(problem.Solve(Scheme.TwoPoint).Solution.EffectivePermeability.Value, interval.AtLeast, 1e-8);
        Assert.InRange(interval.AtMost / problem.Solve().Solution.EffectivePermeability.Value, 1, 1.1);
        Assert.True(interval.IsWidenedByCorners);
    }

    [Theory]
    [InlineData(1e-100)]
    [InlineData(1e100)]
    public void The_interval_scales_with_the_unit_of_permeability(double unit)
    {
        var rock = Drawn("0120", "2#01", "1100");
        var scaled = Medium.Create(rock.Grid, rock.Permeability(Axis.X).Select(value => unit * value)).ThrowIfFail();
        var plain = Dropped(rock, Axis.X).Solve().Last.PermeabilityBounds();
        var other = Dropped(scaled, Axis.X).Solve().Last.PermeabilityBounds();
        Near(plain.AtLeast, other.AtLeast / unit, 1e-6);
        Near(plain.AtMost, other.AtMost / unit, 1e-6);
    }

    [Fact]
    public void There_is_no_interval_without_a_drop_or_with_multipliers_and_a_corner_carries_nothing()
    {
        Assert.Null(Typical.Snapshots().Offline().PermeabilityBounds());
        var faulted = Drawn("00").WithMultipliers(Axis.X, [0.5, 1]).ThrowIfFail();
        Assert.Null(Dropped(faulted, Axis.X).Solve().Last.PermeabilityBounds());
        var cornered = Dropped(Drawn("0#", "#0"), Axis.X).Solve();
        Assert.Equal((0, 0), (cornered.Solution.EffectivePermeability, cornered.Last.PermeabilityBounds().AtMost));
    }

    private static Problem Dropped(Medium medium, Axis axis) => new(medium, Boundary.Drop(axis), Source.None);

    // A random quarter of 1 and the contrast, turned three times with its phases swapped at each turn.
    private static Medium Pinwheel(ProblemCase recipe)
    {
        var half = Math.Min(recipe.Cells.X, 8);
        bool IsStiff(int x, int y) => x < half && y < half ? recipe.Draw(0, 0, new(x, y)) < 0.5 : !IsStiff(y, 2 * half - 1 - x);
        var grid = Grid.Uniform([2 * half, 2 * half]);
        var cells = Enumerable.Range(0, grid.CellCount).Select(grid.Cell);
        return Medium.Create(grid, cells.Select(cell => IsStiff(cell.X, cell.Y) ? recipe.Contrast : 1)).ThrowIfFail();
    }
}
