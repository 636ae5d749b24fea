using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class InactiveCellTests
{
    // On 3 by 2 blocks: an empty block, a block in three parts, and a sealed pocket that crosses a coarse face.
    private static readonly Medium Maze = Drawn(
        "0000####0300",
        "0400####0000",
        "0000####0020",
        "0000####0000",
        "000000000000",
        "0#########50",
        "0#0300#0##00",
        "0#0000####00");

    public static TheoryData<int, int> Blocks => new() { { 1, 1 }, { 3, 2 }, { 5, 3 }, { 12, 8 } };

    [Theory]
    [MemberData(nameof(Blocks))]
    public void A_sealed_pocket_rests_at_zero_without_sources_and_has_mean_zero_with_balanced_ones(int x, int y)
    {
        var space = new Problem(Maze, Boundary.Drop(Axis.X).With(Side.XMin, 7), Source.None).Snapshots([x, y]);
        int[] pocket = [74, 75, 76, 77, 86, 87, 88, 89];
        var resting = Solved(space).CellPressures();
        Assert.All(pocket.Append(79), cell => Near(0, resting[cell], 1e-9));
        Assert.All(resting.Index(), cell => Assert.Equal(!Maze.IsActive(cell.Index), double.IsNaN(cell.Item)));

        var driven = Solved(space.WithSource(Source.Well(new(2, 6), 1) + Source.Well(new(5, 7), -1))).CellPressures();
        Near(0, pocket.Sum(cell => driven[cell]), 1e-9);
        AtMost(0.5, driven[74] - driven[89]);
        Near(resting[50], driven[50], 1e-6);
    }

    [Theory]
    [MemberData(nameof(Blocks))]
    public void A_sealed_region_with_a_net_source_is_refused_with_its_place(int x, int y) => Refused("well", "cell 8,7",
        () => new Problem(Maze, Boundary.Drop(Axis.X), Source.Well(new(7, 6), 1) + Source.Well(new(2, 6), 0)).Snapshots([x, y]));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void Regions_that_a_wall_separates_each_take_their_own_sides_pressure(int blocks)
    {
        var boundary = Boundary.Closed.With(Side.XMin, 3e7).With(Side.XMax, -2);
        var outcome =
            new Problem(Drawn("08#00", "00#50", "30#00"), boundary, Source.None).Snapshots([blocks, 2]).Offline().Unfold().Run();
        Assert.Equal((StopReason.Converged, 0), (outcome.Reason, outcome.Last.Iteration));
        Assert.Equal([3e7, 3e7, double.NaN, -2, -2], outcome.Solution.CellPressures()[5..10].ToArray());
        Assert.Equal((0, 0), (outcome.Solution.Flow(Side.XMax), outcome.Solution.EffectivePermeability));
    }

    [Fact]
    public void A_sides_pressure_does_not_stir_the_regions_that_it_cannot_reach()
    {
        var recipe = new ProblemCase(new(25, 43), new(4, 5), 140303)
        {
            Contrast = 15,
            Anisotropy = 3.3,
            Inactive = 0.3,
            Density = 0,
            Boundary = Boundary.Closed.With(Side.YMin, 1),
        };
        var outcome = recipe.Snapshots().Offline().Unfold().Run();
        Assert.Equal((StopReason.Converged, 0, 0), (outcome.Reason, outcome.Last.Iteration, outcome.Last.Energy));
    }

    [Fact]
    public void The_error_never_grows_down_to_round_off_beside_sealed_regions()
    {
        var recipe = new ProblemCase(new(10, 8), new(5, 2), 855153)
        {
            Contrast = 5.6,
            Unevenness = 2,
            Inactive = 0.5,
            WellPairs = 2,
            Boundary = Boundary.Closed.With(Side.XMax, 1).With(Side.YMin, 1).With(Side.YMax, -0.5),
        };
        var space = recipe.Snapshots();
        var reference = space.SolveDirectly();
        var errors = space.Offline().Unfold().Take(14).Select(step => step.Solution.EnergyError(reference)).ToArray();
        Assert.All(errors.Skip(1).Index(), next => AtMost(next.Item, errors[next.Index] + recipe.RoundOff));
        AtMost(errors[^1], recipe.RoundOff);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 2)]
    [InlineData(2, 4)]
    public void Inactive_cells_act_as_a_closed_side(int x, int y)
    {
        var walled = new Problem(Drawn("######", "111111", "222222", "######"), Boundary.Drop(Axis.X), Source.None);
        Near((10 + 100) / 6.0, Solved(walled.Snapshots([x, y])).Flow(Side.XMax), 1e-9);
    }

    [Law(cases: 40)]
    public Property Cells_that_are_tight_along_some_axes_only_are_solved_like_any_other() => ForAll(recipe =>
    {
        var whole = recipe.ToProblem().Medium;
        var chance = recipe.Pick(0, 0.1, 0.5, 1);
        IEnumerable<double> Component(Axis axis) => whole.Permeability(axis).Select((value, cell) =>
            (axis != Axis.X || chance < 1) && cell > 0 && recipe.Draw(Choice.Component, 9 + (int)axis, new(cell, 0)) < chance
                ? 0 : value);
        var medium =
            Medium.Create(whole.Grid, Component(Axis.X), Component(Axis.Y), Component(whole.Grid.Axes[^1])).ThrowIfFail();
        var space = new Problem(medium, Boundary.Drop(Axis.X), Source.None).Snapshots(recipe.Counts(recipe.Blocks));
        var oracle = new Oracle(space, recipe.RoundOff);
        oracle.CheckForm();
        oracle.CheckDirectSolve();
        oracle.CheckModes(Modes.Default);
        var outcome = space.Offline().Unfold().Run();
        Assert.Equal(StopReason.Converged, outcome.Reason);
        AtMost(outcome.Solution.EnergyError(space.SolveDirectly()), 1.25e-4);
    }, maxCells: 70, maxContrast: 1e6);

    private static Solution Solved(SnapshotSpace space)
    {
        var outcome = space.Offline().Unfold().Run(new() { Tolerance = 1e-8 });
        AtMost(outcome.Solution.EnergyError(space.SolveDirectly()), 1.25e-8);
        return outcome.Solution;
    }
}
