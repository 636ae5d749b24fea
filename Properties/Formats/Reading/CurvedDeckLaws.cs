using System.Text;
using CemFunctional.Numerics;
using CemFunctional.Properties.Examples;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class CurvedDeckLaws
{
    private static readonly GridIndex Shape = new(4, 3, 3);

    // The INIT is OPM Flow's, in single precision.
    [Fact]
    public void The_faulted_deck_has_the_ties_of_its_dry_run()
    {
        PermeabilityFile Load(string name) =>
            PermeabilityFile.Load(Path.Combine(Repository.Root, "Examples", "faulted", name)).ThrowIfFail();
        var (deck, init) = (Load("FAULTED.DATA"), Load("FAULTED.INIT"));
        Same(Ties(init.Medium), Ties(deck.Medium), 1e-6);
        Assert.Equal((init.Medium.ActiveCells, init.PinchOuts), (deck.Medium.ActiveCells, deck.PinchOuts));
        Assert.All(init.PoreVolumes.Zip(deck.PoreVolumes), pair => Near(pair.Item1, pair.Item2, 1e-6 * pair.Item1));
        Assert.Empty(deck.Warnings);
    }

    // One inactive cell out of line makes it curved, and changes no tie.
    [Fact]
    public void A_box_written_as_corner_points_has_the_boxs_ties_and_effective_permeability()
    {
        const string OneOff = "ACTNUM\n35*1 0 /\n";
        var box = Read(Deck((_, corner) => Plain(corner)) + OneOff).Medium;
        var curved = Read(
            Deck((cell, corner) => Plain(corner) with { Z = corner.Z + (cell == Shape.Shifted(-1) ? 0.5 : 0) }) + OneOff).Medium;
        Assert.Equal((false, true), (box.HasTies, curved.HasTies));
        Same(Ties(box), Ties(curved), 1e-12);
        Step Drop(Medium medium, Axis axis) =>
            new Problem(medium, Boundary.Drop(axis), Source.None).Solve(Scheme.TwoPoint, 1e-8).Last;
        Near(1, Drop(curved, Axis.X).Energy / Drop(box, Axis.X).Energy, 1e-7);
        Near(1, Drop(curved, Axis.Z).Energy / Drop(box, Axis.Z).Energy, 1e-7);
        Assert.Null(Drop(curved, Axis.X).PermeabilityBounds());
    }

    // The last cell's far bottom corner is lowered by 48, which adds a quarter of that to its thickness.
    [Fact]
    public void Masses_sources_reactions_and_inflows_take_the_true_volumes_and_areas()
    {
        var medium = Read(Deck((_, corner) => Plain(corner) with { Z = corner.Z + (corner == Shape ? 48 : 0) })).Medium;
        var (grid, last) = (medium.Grid, Shape.Shifted(-1));
        var size = (X: Plain(Shape).X - Plain(last).X, Y: Plain(Shape).Y - Plain(last).Y);
        var (box, volume) = (Plain(Shape), Plain(Shape).X * Plain(Shape).Y * Shape.Z + 12 * size.X * size.Y);
        Near(13 * size.X * size.Y, medium.Volume(last), 1e-12 * volume);
        var inflow = Boundary.Closed.With(Side.XMax, SideCondition.Inflow(1));
        var fine = new Problem(medium, inflow, Source.Constant(2)).WithReaction(4).Snapshots();
        Near(medium.Volume(last), fine.Mass().Apply(fine.Interpolate(_ => 1)).CellMeans()[grid.Number(last)], 1e-12 * volume);
        var solution = fine.SolveDirectly();
        Near(2 * volume, solution.Balance().Sources, 1e-12 * volume);
        Near(-(box.Y * Shape.Z + 24 * size.Y), solution.Flow(Side.XMax), 1e-12 * volume);
        Assert.All(fine.WithBoundary(Boundary.Closed).SolveDirectly().CellPressures(), pressure => Near(0.5, pressure, 1e-10));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Mirroring_turning_or_moving_a_faulted_grid_changes_no_tie(int seed)
    {
        var throws = RandomMatrix(5, 4, seed);
        Point Faulted(GridIndex cell, GridIndex corner)
        {
            var depth = corner.Z + 0.1 * corner.X + (cell.X >= 2 ? 1.5 * throws[corner.X, corner.Y] : 0);
            return new(10 * corner.X + 0.7 * depth, 20 * corner.Y + throws[corner.X, corner.Y] * depth, depth);
        }

        var expected = Ties(Read(Deck(Faulted)).Medium);
        Assert.NotEmpty(Read(Deck(Faulted)).Medium.Links);
        Func<Point, Point>[] moves =
        [
            p => p with { Y = -p.Y }, p => p with { Z = -p.Z }, p => new(p.X + 5e3, p.Y - 7e3, p.Z + 2e3),
            p => new(0.6 * p.X - 0.8 * p.Y, 0.8 * p.X + 0.6 * p.Y, p.Z),
        ];
        Assert.All(moves, move => Same(expected, Ties(Read(Deck((cell, corner) => move(Faulted(cell, corner)))).Medium), 1e-7));
    }

    // The throw runs from −1.5 to 1.5, so edges cross. With κ = 1 and cells 10 wide, a tie is a tenth of its area.
    [Fact]
    public void A_faults_overlaps_sum_to_the_common_area()
    {
        var deck =
            Deck((cell, corner) => Plain(corner) with { Z = corner.Z + (cell.X >= 2 ? corner.Y - 1.5 : 0) }) + "PERMX\n36*1 /\n";
        var across = Ties(Read(deck).Medium).Where(tie => (tie.Key.Item1 % 4 < 2) != (tie.Key.Item2 % 4 < 2));
        Near(60 * (3 - 0.75), 10 * across.Sum(tie => tie.Value), 1e-9);
    }

    [Theory]
    [InlineData("", 0)]
    [InlineData("PINCH\n/\n", 12)]
    [InlineData("PINCH\n1* NOGAP /\n", 0)]
    public void Cells_that_MINPV_removes_are_bridged_only_by_PINCH(string pinch, int bridges)
    {
        var file = Read(Deck(Dipping) + "PORO\n12*0.2 12*0.001 12*0.2 /\nMINPV\n5 /\n" + pinch);
        Assert.Equal((24, bridges), (file.Medium.ActiveCells, file.PinchOuts));
        Assert.Empty(file.Warnings);
    }

    [Fact]
    public void Edits_links_and_regions_change_just_their_own_ties()
    {
        var expected = Ties(Read(Deck(Dipping)).Medium);
        expected[(0, 1)] *= 0.5;
        expected[(1, 5)] = 7 / 0.00852702;
        expected[(0, 35)] = 0.25 * 2 / 0.00852702;
        foreach (var cell in Enumerable.Range(12, 12))
            expected[(cell, cell + 12)] *= 0.1;
        const string Edits = "FLUXNUM\n24*1 12*2 /\nMULTREGT\n2 1 0.1 /\n/\nNNC\n1 1 1 4 3 3 2 /\n/\nEDIT\n"
            + "MULTIPLY\nTRANX 0.5 1 1 1 1 1 1 /\n/\nEDITNNC\n4 3 3 1 1 1 0.25 /\n/\nBOX\n2 2 1 1 1 1 /\nTRANY\n7 /\n";
        Same(expected, Ties(Read(Deck(Dipping) + Edits).Medium), 1e-12);
    }

    [Fact]
    public void An_edit_of_TRANZ_passes_over_pinch_outs()
    {
        var pinched = Deck(Dipping) + "PORO\n12*0.2 12*0.001 12*0.2 /\nMINPV\n5 /\nPINCH\n/\n";
        Same(Ties(Read(pinched).Medium), Ties(Read(pinched + "EDIT\nEQUALS\nTRANZ 3 /\n/\n").Medium), 1e-12);
    }

    [Fact]
    public void An_inverted_cell_is_named()
    {
        var deck = Deck((cell, corner) => Plain(corner) with { Z = cell == new GridIndex(1, 2, 0) ? 1 - corner.Z : corner.Z });
        var fault = PermeabilityFile.Read("deck", Encoding.UTF8.GetBytes(deck)).Match(_ => "", error => error.Message);
        Assert.Matches(@"2, ?3, ?1.* is inverted", fault);
    }

    [Fact]
    public void The_shape_is_that_of_SPECGRID_where_DIMENS_fits_no_array()
    {
        var file = Read("DIMENS\n9 9 9 /\nPORO\n36*0.2 /\n" + Deck(Dipping));
        Assert.Equal(36, file.Medium.ActiveCells);
        Assert.Contains("SPECGRID", Assert.Single(file.Warnings), StringComparison.Ordinal);
    }

    private static Point Plain(GridIndex corner) => new(10 * corner.X, 20 * corner.Y, corner.Z);

    private static Point Dipping(GridIndex cell, GridIndex corner) => Plain(corner) with { Z = corner.Z + 0.25 * corner.X };

    private static PermeabilityFile Read(string deck) =>
        PermeabilityFile.Read("deck", Encoding.UTF8.GetBytes(deck)).ThrowIfFail();

    // From the position of each cell's corners, which are numbered through the whole grid.
    private static string Deck(Func<GridIndex, GridIndex, Point> position)
    {
        var ends =
            from pillar in Box.Of(Shape.Shifted(1) with { Z = 1 }).ToArray()
            from z in new[] { 0, Shape.Z }
            let end = position((pillar with { Z = z }).Least(Shape.Shifted(-1)) with { Z = 0 }, pillar with { Z = z })
            select FormattableString.Invariant($"{end.X} {end.Y} {end.Z}");
        var depths =
            from place in Box.Of(Shape.Plus(Shape)).ToArray()
            let cell = GridIndex.From(axis => place[axis] / 2)
            select FormattableString.Invariant($"{position(cell, place.Minus(cell)).Z}");
        var rock = string.Join(' ', Enumerable.Range(0, Shape.Count).Select(cell => 1 + cell * 7 % 11));
        return $"SPECGRID\n4 3 3 /\nCOORD\n{string.Join('\n', ends)} /\nZCORN\n{string.Join('\n', depths)} /\n"
            + $"PERMX\n{rock} /\nPERMY\n36*2 /\nPERMZ\n{rock} /\n";
    }

    private static Dictionary<(int, int), double> Ties(Medium medium) =>
        new Problem(medium, Boundary.Closed, Source.None).Snapshots(Scheme.TwoPoint, [1, 1, 1]).ToMatrix().EnumerateIndexed()
            .Where(entry => entry.Item1 < entry.Item2 && entry.Item3 != 0)
            .ToDictionary(entry => (entry.Item1, entry.Item2), entry => -entry.Item3);

    private static void Same(Dictionary<(int, int), double> expected, Dictionary<(int, int), double> actual, double relative)
    {
        Assert.Equal(expected.Keys.Order(), actual.Keys.Order());
        Assert.All(expected, tie => Near(tie.Value, actual[tie.Key], relative * tie.Value));
    }
}
