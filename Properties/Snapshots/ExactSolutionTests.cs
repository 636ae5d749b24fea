using MathNet.Numerics;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class ExactSolutionTests
{
    [Theory]
    [InlineData(2, new[] { 8, 16, 32 }, "dg", 2)]
    [InlineData(3, new[] { 4, 8, 12 }, "dg", 2)]
    [InlineData(2, new[] { 8, 16, 32 }, "two-point", 1)]
    [InlineData(2, new[] { 8, 16, 32 }, "two-point at centres", 2)]
    [InlineData(3, new[] { 6, 12, 18 }, "two-point at centres", 2)]
    public void A_manufactured_solution_is_approached_at_the_schemes_order(int dimension, int[] sizes, string way, int order)
    {
        // Zero on the sides across x and z, and level at the closed sides across y.
        double Exact(Point p) =>
            Math.Sin(Math.PI * p.X) * Math.Cos(Math.PI * p.Y) * (dimension == 2 ? 1 : Math.Sin(Math.PI * p.Z));
        var boundary = Boundary.Closed.With(Side.XMin, 0).With(Side.XMax, 0);
        double Error(int cells)
        {
            var widths = Enumerable.Range(0, cells).Select(n => (1 + 0.3 * Math.Cos(Math.Tau * (n + 0.5) / cells)) / cells);
            var grid = Grid.FromWidths([.. Enumerable.Repeat(widths, dimension)]);
            IEnumerable<double> All(double value) => Enumerable.Repeat(value, grid.CellCount);
            var problem = new Problem(Medium.Create(grid, All(1), All(2), All(3)).ThrowIfFail(),
                dimension == 2 ? boundary : boundary.With(Side.ZMin, 0).With(Side.ZMax, 0),
                Source.From(point => (dimension == 2 ? 3 : 6) * Math.PI * Math.PI * Exact(point)));
            var pressure = problem.Snapshots(way == "dg" ? Scheme.Dg() : Scheme.TwoPoint, [.. Enumerable.Repeat(3, dimension)])
                .Offline().Unfold().Run(new() { Tolerance = 1e-6 }).Solution.Pressure;
            if (way == "two-point at centres")
            {
                var errors = pressure.CellMeans().Select((mean, cell) => mean - Exact(grid.Centre(grid.Cell(cell))));
                return Math.Sqrt(errors.Average(error => error * error));
            }

            // Two Gauss points an axis would sit where the leading error term vanishes.
            var random = new Random(1);
            return Math.Sqrt(Enumerable.Range(0, 2000)
                .Select(_ => new Point(random.NextDouble(), random.NextDouble(), (dimension - 2) * random.NextDouble()))
                .Average(point => Math.Pow(pressure.At(point) - Exact(point), 2)));
        }
        var (_, slope) =
            Fit.Line([.. sizes.Select(cells => Math.Log(cells))], [.. sizes.Select(cells => Math.Log(Error(cells)))]);
        Near(-order, slope, 0.15);
    }

    [Law(cases: 40)]
    public Property Layers_give_the_harmonic_mean_across_them_and_the_arithmetic_mean_along_them() => ForAll(recipe =>
    {
        var grid = recipe.ToProblem().Grid;
        var (across, drop) = (recipe.Pick(0, [.. grid.Axes]), recipe.Pick(1, [.. grid.Axes]));
        var layers = grid.Widths(across).Select((width, n) => (Width: width, Kappa: Math.Pow(recipe.Contrast, recipe.Draw(0, n))))
            .ToArray();
        double Kappa(int cell) => layers[grid.Cell(cell)[(int)across]].Kappa;
        var medium = Medium.Create(grid, Enumerable.Range(0, grid.CellCount).Select(Kappa)).ThrowIfFail();
        var mean =
            across == drop ? 1 / layers.Sum(layer => layer.Width / layer.Kappa) : layers.Sum(layer => layer.Width * layer.Kappa);
        var space = new Problem(medium, Boundary.Drop(drop), Source.None).Snapshots(recipe.Scheme, recipe.Counts(recipe.Blocks));
        var iterated = space.Offline().Unfold().Run(new() { Tolerance = recipe.RoundOff });
        foreach (var solution in new[] { space.SolveDirectly(), iterated.Solution })
        {
            Near(mean, solution.EffectivePermeability.Value, recipe.RoundOff * mean);
            Near(mean, solution.Flow((Side)(2 * (int)drop + 1)), recipe.RoundOff * mean);
            // An error of ε in energy can be ε·√contrast in one cell's velocity.
            foreach (var (cell, velocity) in solution.Velocity(drop).Index())
                Near(across == drop ? mean : Kappa(cell), velocity, 100 * recipe.RoundOff * Math.Sqrt(Kappa(cell) * mean));
        }
    });

    [Fact]
    public void A_well_in_a_channel_has_the_pressure_that_its_rate_needs()
    {
        // A rate of 3 runs from the last of ten cells to the side at pressure 2, through a section of 0.1 with κ = 10.
        var problem = new Problem(Drawn("1111111111"), Boundary.Closed.With(Side.XMin, 2), Source.Well(new(9, 0), 3));
        var solution = problem.Snapshots([3, 1]).Offline().Unfold().Run(new() { Tolerance = 1e-11 }).Solution;
        Near(2 + 3 * (0.9 + 0.1 / 4), solution.CellPressure(new(9, 0)), 1e-9);
        Near(solution.CellPressure(new(9, 0)), solution.CellPressures()[9], 1e-13);
        Near(-30, solution.Velocity(Axis.X)[4], 1e-8);
        Near(3, solution.Flow(Side.XMin), 1e-10);
        Assert.Equal((0, null), (solution.Flow(Side.XMax), solution.EffectivePermeability));
    }
}
