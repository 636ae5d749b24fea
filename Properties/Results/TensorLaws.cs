using CemFunctional.Laws;
using MathNet.Numerics.LinearAlgebra;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class TensorLaws
{
    [Law(cases: 40)]
    public Property A_tensor_is_symmetric_and_positive_and_the_periodic_one_lies_below_the_linear() => ForAll(recipe =>
    {
        // In the dg scheme the two impose their sides with different penalties, so only its intervals are in order.
        var rock = recipe.ToProblem().Medium;
        var (periodic, linear) =
            (Tensor(rock, TensorSides.Periodic, recipe.Scheme), Tensor(rock, TensorSides.Linear, recipe.Scheme));
        var noise = 1e-9 * linear.PrincipalValues[0];
        foreach (var tensor in new[] { periodic, linear })
        {
            Assert.True(tensor.ToMatrix().IsSymmetric());
            AtMost(-Lowest(tensor.ToMatrix()), recipe.Inactive == 0 ? -0.999 : noise);
        }

        if (recipe.Scheme == Scheme.TwoPoint)
            AtMost(-Lowest(linear.ToMatrix() - periodic.ToMatrix()), noise);
        Assert.All(periodic.DiagonalBounds().Zip(linear.DiagonalBounds()), pair => AtMost(pair.Item1.AtLeast, pair.Item2.AtMost));
    }, maxContrast: 1e6);

    [Law(cases: 30)]
    public Property A_periodic_tensor_is_unchanged_by_shifting_or_tiling_the_rock() => ForAll(Scheme.TwoPoint, recipe =>
    {
        var rock = recipe.ToProblem().Medium;
        var expected = Tensor(rock, TensorSides.Periodic, Scheme.TwoPoint).ToMatrix();
        var tiled = Tiled(rock, shift: recipe.Seed, tiles: recipe.Pick(0, 1, 2));
        Near(expected, Tensor(tiled, TensorSides.Periodic, Scheme.TwoPoint).ToMatrix(), 1e-9);
    }, maxContrast: 1e6);

    // The penalty at the cut makes it depend a little on where the cut lies.
    [Fact]
    public void A_periodic_dg_tensor_is_unchanged_by_shifting_and_tiling_as_far_as_the_grid_resolves_the_flow()
    {
        var rock = Drawn("0010", "0110", "1100", "0000").Refine(8);
        var expected = Tensor(rock, TensorSides.Periodic, Scheme.Dg()).ToMatrix();
        Near(expected, Tensor(Tiled(rock, shift: 11, tiles: 2), TensorSides.Periodic, Scheme.Dg()).ToMatrix(), 1e-3);
    }

    [Law(cases: 30)]
    public Property A_periodic_tensor_is_exact_for_layers() => ForAll(recipe =>
    {
        var grid = recipe.ToProblem().Grid;
        double Kappa(int layer) => Math.Pow(recipe.Contrast, recipe.Draw(Choice.Permeability, layer));
        var rock = Medium.Create(grid, Enumerable.Range(0, grid.CellCount).Select(cell => Kappa(grid.Cell(cell).Y)))
            .ThrowIfFail();
        var along = grid.Widths(Axis.Y).Select((width, layer) => width * Kappa(layer)).Sum();
        var across = 1 / grid.Widths(Axis.Y).Select((width, layer) => width / Kappa(layer)).Sum();
        var tensor = Tensor(rock, TensorSides.Periodic, recipe.Scheme);
        Near(Matrix<double>.Build.DenseDiagonal(grid.Dimension, grid.Dimension, axis => axis == 1 ? across : along),
            tensor.ToMatrix(), 1e-9);
        Near(across, tensor.Entry(Axis.Y, Axis.Y), 1e-9 * across);
    }, maxContrast: 1e6);

    [Law(cases: 20)]
    public Property Refining_never_takes_the_diagonal_out_of_its_interval() => ForAll(recipe =>
    {
        var (rock, sides) = (recipe.ToProblem().Medium, recipe.Pick(0, TensorSides.Linear, TensorSides.Periodic));
        var (coarse, finer) = (Tensor(rock, sides, recipe.Scheme), Tensor(rock.Refine(3), sides, recipe.Scheme));
        Assert.All(coarse.DiagonalBounds().Zip(finer.DiagonalBounds()), pair =>
            AtMost(pair.Item1.Meet(pair.Item2).AtLeast, pair.Item1.Meet(pair.Item2).AtMost));
    }, maxCells: 40, maxContrast: 1e4);

    [Fact]
    public void A_staircase_conducts_along_its_slope_alone()
    {
        var tensor = Drawn("00##", "#00#", "##00", "0##0").EffectiveTensor(TensorSides.Periodic);
        Near(0, tensor.PrincipalValues[1], 1e-7);
        Near(Math.Sqrt(0.5), tensor.PrincipalAxes[0].X, 1e-7);
        Near(Math.Sqrt(0.5), tensor.PrincipalAxes[0].Y, 1e-7);
    }

    // It reaches from side to side, but meets no image of itself there.
    [Fact]
    public void A_path_that_does_not_wind_round_carries_nothing()
    {
        var tensor = Drawn("00##", "#0##", "#000", "####").EffectiveTensor(TensorSides.Periodic);
        Assert.Equal([0, 0], tensor.PrincipalValues.ToArray());
        Assert.All(tensor.Outcomes, outcome => Assert.Equal(StopReason.Converged, outcome.Reason));
    }

    [Fact]
    public void Periodic_fluxes_balance_and_carry_the_tensors_row()
    {
        var rock = Drawn("0120", "2001", "1300");
        var tensor = Tensor(rock, TensorSides.Periodic, Scheme.TwoPoint);
        var (solution, grid) = (tensor.Outcomes[0].Solution, rock.Grid);
        Near(-tensor.Entry(Axis.X, Axis.Y) * grid.Size[0], solution.Flow(Side.YMax), 1e-5);
        Near(-tensor.Entry(Axis.X, Axis.X), solution.Velocity(Axis.X).Average(), 1e-5);
        for (var cell = 0; cell < grid.CellCount; cell++)
            Near(0, grid.Axes.Sum(axis => TwoPointLaws.Outflow(grid, solution.Flux(axis), (int)axis, cell)), 1e-13);
    }

    [Fact]
    public void The_adaptive_method_takes_linear_sides_and_refuses_periodic_ones()
    {
        var rock = Media.Channels(32, 100);
        var method = Method.Adaptive(rock) with { Scheme = Scheme.TwoPoint, Blocks = [4, 4] };
        Near(Tensor(rock, TensorSides.Linear, Scheme.TwoPoint).ToMatrix(),
            rock.EffectiveTensor(TensorSides.Linear, method).ToMatrix(), 1e-7);
        Refused("sides", "Method.Sweep", () => rock.EffectiveTensor(TensorSides.Periodic, method));
    }

    private static PermeabilityTensor Tensor(Medium rock, TensorSides sides, Scheme scheme)
    {
        var tensor =
            rock.EffectiveTensor(sides, Method.Sweep(rock) with { Scheme = scheme, Stopping = new() { Tolerance = 1e-6 } });
        Assert.All(tensor.Outcomes, outcome => Assert.Equal(StopReason.Converged, outcome.Reason));
        return tensor;
    }

    private static double Lowest(Matrix<double> matrix) =>
        matrix.Evd(Symmetricity.Symmetric).EigenValues.Min(value => value.Real);

    private static Medium Tiled(Medium rock, int shift, int tiles)
    {
        var shape = rock.Grid.Shape;
        IEnumerable<double> Widths(Axis axis) => Enumerable.Range(shift, tiles * shape[(int)axis])
            .Select(cell => rock.Grid.Widths(axis)[cell % shape[(int)axis]]);
        var grid = Grid.FromWidths([.. rock.Grid.Axes.Select(Widths)]);
        IEnumerable<double> Component(Axis axis) => Enumerable.Range(0, grid.CellCount).Select(grid.Cell)
            .Select(cell => rock.Permeability(axis)[shape.Number(GridIndex.From(along => (cell[along] + shift) % shape[along]))]);
        return Medium.Create(grid, Component(Axis.X), Component(Axis.Y), Component(grid.Axes[^1])).ThrowIfFail();
    }
}
