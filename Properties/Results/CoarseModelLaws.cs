using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class CoarseModelLaws
{
    [Law(cases: 40)]
    public Property Each_coarse_cell_has_what_a_run_on_its_own_rock_gives() => ForAll(recipe =>
    {
        var rock = recipe.ToProblem().Medium;
        var method = Method.Sweep(rock) with { Scheme = recipe.Scheme, Stopping = new() { Tolerance = 1e-6 } };
        var model = rock.Coarsen(recipe.Counts(recipe.Blocks), method);
        var axis = recipe.Pick(0, [.. rock.Grid.Axes]);
        foreach (var (n, block) in model.Blocks.Blocks.Index())
        {
            var own = rock.Cropped(model.Blocks.Cells(block), recipe.Dimension);
            var last = own.Crosses(axis) ? method.Run(new Problem(own, Boundary.Drop(axis), Source.None)).Last : null;
            var (expected, interval) = (last?.Solution.EffectivePermeability ?? 0, last?.PermeabilityBounds(1e-12) ?? new(0, 0));
            Near(expected, model.Medium.Permeability(axis)[n], 1e-7 * expected);
            Near(interval.AtLeast, model.Bounds(axis)[n].AtLeast, 1e-7 * interval.AtLeast);
            AtMost(interval.AtLeast, model.Bounds(axis)[n].AtMost);
            Assert.Equal(own.ActiveFraction, model.ActiveFractions[n], 1e-12);
        }
    }, maxContrast: 1e6);

    [Fact]
    public void A_large_coarse_cell_is_run_as_a_grid_of_its_own()
    {
        var rock = Media.Channels(96);
        var whole = Method.Sweep(rock).Run(new Problem(rock, Boundary.Drop(Axis.Y), Source.None)).Last;
        var model = rock.Coarsen([1, 1]);
        Assert.Equal((whole.Solution.EffectivePermeability, whole.PermeabilityBounds()),
            (model.Medium.Permeability(Axis.Y)[0], model.Bounds(Axis.Y)[0]));
        Assert.Equal(StopReason.IterationLimit,
            rock.Coarsen([1, 1], Method.Sweep(rock) with { Stopping = new() { Iterations = 1 } }).Reason);
    }

    [Fact]
    public void A_checkerboards_intervals_hold_its_true_value_far_closer_than_the_means_do()
    {
        var model = Drawn("0202", "2020").Refine(4).Coarsen([2, 1]);
        Assert.All(model.Bounds(Axis.X), interval => Assert.InRange(10, interval.AtLeast, interval.AtMost));
        Assert.All(model.Bounds(Axis.X), interval => AtMost(interval.AtMost / interval.AtLeast, 50.5 / (200.0 / 101) / 4));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    [InlineData(3)]
    public void A_fault_between_two_coarse_cells_keeps_its_resistance(double multiplier)
    {
        var rock = Drawn("0120").WithMultipliers(Axis.X, [0.5, multiplier, 1, 1]).ThrowIfFail();
        static double Effective(Medium medium) =>
            new Problem(medium, Boundary.Drop(Axis.X), Source.None).Snapshots().SolveDirectly().EffectivePermeability.Value;
        Near(Effective(rock), Effective(rock.Coarsen([2, 1]).Medium), 1e-12);
    }

    [Fact]
    public void The_deck_reads_back_with_its_rock_its_pore_volume_and_its_depth()
    {
        var grid = Grid.FromWidths([1, 3, 2, 2], [5], [1, 2]);
        var rock = Medium.Create(grid, [1, 2, 0, 0, 3, 4, 0, 0]).ThrowIfFail();
        var model = rock.Coarsen([2, 1, 1]).WithPorosity([0.1, 0.2, 0, 0, 0.3, 0.4, 0, 0]);
        using var bytes = new MemoryStream();
        OutputFile.CoarseGrdecl(model, top: 1500).WriteTo(bytes);
        var file = PermeabilityFile.Read("coarse.grdecl", bytes.ToArray()).ThrowIfFail();
        Assert.Equal((model.Medium, 1500, 1), (file.Medium, file.Top, file.Medium.ActiveCells));
        Near((0.1 + 0.6 + 0.6 + 2.4) / 12, file.Porosity[0], 1e-15);
        Assert.Empty(file.Warnings);
    }
}
