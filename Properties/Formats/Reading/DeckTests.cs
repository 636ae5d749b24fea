using static System.FormattableString;
using static CemFunctional.Properties.Reading.Reads;

namespace CemFunctional.Properties.Reading;

public class DeckTests
{
    private const string Head = "DIMENS\n2 2 1 /\nPERMX\n1 2 3 4 /\n";

    [Fact]
    public void Edits_apply_in_order()
    {
        var file = PermeabilityFile.Load(Quirk("edits.grdecl"));
        Assert.Equal([2, 3, 4, 5, 6, 7], file.K());
        Assert.Equal([1, 2, 3, 40, 50, 6], file.K(Axis.Y));
        Assert.Equal([1, 2, 0.25, 4, 5, 0.25], file.K(Axis.Z));
        Assert.Equal<double>([30, 10, 2], file.Grid().Size);
        Assert.Empty(file.Good().Warnings);
    }

    [Theory]
    [InlineData("RPTRUNSP\nMULTIPLY\nPERMX 2 /\n/", new double[] { 2, 4, 6, 8 })]
    [InlineData("RPTGRID\nPERMX COPY /\nADD\nPERMX 1 / -- in mD/cP\n/", new double[] { 2, 3, 4, 5 })]
    [InlineData("PERMX\n5 6 -- a / in a comment\n7 8 /", new double[] { 5, 6, 7, 8 })]
    [InlineData("BOX\n2 2 1 2 1 1 /\nBOX\n6* /\nPERMX\n2*9 /", new double[] { 1, 9, 3, 9 })]
    [InlineData("OPERATE\nPERMX 1 2 2 2 1 1 MULTP PERMX 2 2 /\n/", new double[] { 1, 2, 18, 32 })]
    [InlineData("OPERNUM\n1 2 2 1 /\nOPERATER\nPERMX 2 MULTA PERMX 10 1 /\n/", new double[] { 1, 21, 31, 4 })]
    [InlineData("FLUXNUM\n1 2 2 1 /\nADDREG\nPERMX 5 1 /\n/\nEQUALREG\nPERMX 7 2 F /\n/", new double[] { 6, 7, 7, 9 })]
    [InlineData("COPYBOX\nPERMX 1 2 1 1 1 1 1 2 2 2 1 1 /\n/", new double[] { 1, 2, 1, 2 })]
    public void Keywords_change_the_rock_as_in_a_simulator(string extra, double[] kx) => Assert.Equal(kx, Text(Head + extra).K());

    [Fact]
    public void An_include_is_found_beside_the_target_of_a_link()
    {
        using var real = new Desk();
        using var elsewhere = new Desk();
        real.Write("rock.inc", "PERMX\n5 6 /\n");
        var link = elsewhere.Out + ".DATA";
        File.CreateSymbolicLink(link, real.Write("A.DATA", "DIMENS\n2 1 1 /\nINCLUDE\nrock.inc /\n"));
        Assert.Equal([5, 6], PermeabilityFile.Load(link).K());
    }

    [Theory]
    [InlineData("numbers.grdecl", new[] { 0.0025, 0.5, 40, 40, 120, 7 })]
    [InlineData("backslash.grdecl", new double[] { 8, 8, 8, 2, 2, 2 })]
    [InlineData("missing-permy.grdecl", new double[] { 2, 2, 2, 2, 2, 2 })]
    [InlineData("no-pore-volume.grdecl", new double[] { 0, 2, 3, 4, 5, 0 })]
    public void Quirky_decks_give_their_values(string name, double[] ky)
    {
        Assert.Equal(ky, PermeabilityFile.Load(Quirk(name)).K(Axis.Y));
        PermeabilityFile.Load(Quirk(name)).Warned("no PERMY");
    }

    [Theory]
    [InlineData("short.grdecl", "line 9: PERMX has 5 values but needs 6")]
    [InlineData("name-for-values.grdecl", "line 10", "perm.dat", "INCLUDE")]
    [InlineData("loop.grdecl", "loop.grdecl includes itself")]
    [InlineData("huge.grdecl", "limit")]
    [InlineData("absent.grdecl", "no such file")]
    public void Faulty_decks_are_refused(string name, params string[] parts) => PermeabilityFile.Load(Quirk(name)).Refused(parts);

    [Theory]
    [InlineData("MULTIPLY\nPERMX 10 1 1 1 1 1 1 /\nPERMX 2 /\n/", new double[] { 20, 2, 3, 4 })]
    [InlineData("ADD\nPERMX 10 1 1 1 1 1 1 /\n/\nADD\nPERMX 1 /\n/", new double[] { 12, 3, 4, 5 })]
    [InlineData("BOX\n2 2 1 2 1 1 /\nEQUALS\nPERMX 9 /\n/", new double[] { 1, 9, 3, 9 })]
    [InlineData("BOX\n2 2 1 2 1 1 /\nEQUALS\nPERMX 9 2* 1 1 /\n/", new double[] { 9, 9, 3, 4 })]
    [InlineData("BOX\n2 2 1 2 1 1 /\nPERMX\n7 1* /\nENDBOX\nMAXVALUE\nPERMX 3.5 /\n/", new[] { 1, 3.5, 3, 3.5 })]
    [InlineData("EQUALS\nSATNUM 1 1 1 2 2 1 1 /\nACTNUM 0 /\n/", new double[] { 1, 2, 0, 4 })]
    [InlineData("EDIT\nMULTIPLY\nPORV 0 1 1 1 1 1 1 /\n/", new double[] { 0, 2, 3, 4 })]
    [InlineData("ACTNUM\n0 3*1 /\nPERMX\n-999 3* /", new double[] { 0, 2, 3, 4 })]
    [InlineData("CARFIN\nL 1 1 1 1 1 1 2 2 1 /\nPERMX\n4*9 /\nENDFIN", new double[] { 1, 2, 3, 4 })]
    public void Boxes_and_defaults_follow_OPM(string edits, double[] kx) => Assert.Equal(kx, Text(Head + edits).K());

    [Fact]
    public void Net_to_gross_scales_the_flow_along_layers_only()
    {
        var file = Text(Head + "NTG\n0.5 0 2* /");
        Assert.Equal([0.5, 0, 3, 4], file.K(Axis.Y));
        Assert.Equal([1, 0, 3, 4], file.K(Axis.Z));
    }

    [Theory]
    [InlineData("FAULTS\nF1 1 1 1 2 1 1 X /\n/\nMULTFLT\nf1 0 /\n/", "MULTFLT of 'f1'")]
    [InlineData("EDIT\nMULTIPLY\nTRANX 2 /\n/", "TRANX")]
    [InlineData("MULTIREG\nTRANX 2 1 M /\n/", "MULTIREG of 'TRANX'")]
    [InlineData("DXV\n1 2 /\nDYV\n2*1 /\nDZV\n1 /\nTOPS\n0 1 0 1 /", "dip")]
    [InlineData("BOX\n2 2 1 2 1 1 /\nEQUALS\nPERMX 9 2* 1 1 /\n/", "defaults some bounds")]
    public void What_is_not_applied_is_named(string extra, string warning) => Text(Head + extra).Warned(warning);

    [Theory]
    [InlineData("PERMY\n1 2 3", "line 5: the file ends inside PERMY")]
    [InlineData("PERMY\n4*1\nPORO\n4*1 /", "line 7", "close PERMY with /")]
    [InlineData("PERMY\n99999999999*1 /", "99999999999 values")]
    [InlineData("5 6 /", "line 5", "follows the end of PERMX")]
    [InlineData("EQUALS\nPERMY 1 1 1 1 2 1 1 /\n/", "PERMY has no value in cell 2,1,1")]
    [InlineData("MULTIPLY\nPERMZ 2 /\n/", "line 6", "'PERMZ'")]
    [InlineData("BOX\n1 3 1 1 1 1 /", "I2 = 3")]
    [InlineData("BOX\n2 1 1 1 1 1 /", "ends before it starts")]
    [InlineData("SPECGRID\n4 1 1 /", "4x1x1")]
    [InlineData("INCLUDE\n'gone.inc' /", "line 5", "gone.inc")]
    [InlineData("DX\n1 1 1 2 /\nDY\n4*1 /\nDZ\n4*1 /", "cell 2,2,1", "ReadOptions.Size")]
    [InlineData("DX\n4*1 /\nDY\n4*1 /", "no DZ", "ReadOptions.Size")]
    [InlineData("RADIAL", "RADIAL", "ReadOptions.Size")]
    public void Faults_name_their_place(string extra, params string[] parts) => Text(Head + extra).Refused(parts);

    [Fact]
    public void Includes_are_found_by_alias_and_beside_their_includer() => Assert.Equal([5, 5, 5, 5], Text(
        Head + "PATHS\n'G' 'grid' /\n/\nINCLUDE\n$G/a.inc /", null,
        ("grid/a.inc", "INCLUDE\n./b.inc/\nENDINC\nPERMX\n4*6 /"), ("grid/b.inc", "PERMX\n4*5 /")).K());

    [Fact]
    public void Endless_includes_meet_the_limit() =>
        PermeabilityFile.Read("rock", Bytes("INCLUDE\na /"), null, path => Bytes($"INCLUDE\n{path}a /")).Refused("limit");

    [Fact]
    public void Widths_given_for_the_top_layer_serve_those_below() => Assert.Equal(
        Grid.FromWidths([1, 2], [3], [4, 4]), Text("DIMENS\n2 1 2 /\nDX\n1 2 /\nDY\n2*3 /\nDZ\n2*4 /\nPERMX\n4*1 /").Grid());

    [Theory]
    [InlineData(0.0)]
    [InlineData(0.7)]
    public void A_corner_point_box_gives_its_widths_however_it_is_turned(double angle)
    {
        var grid = Text(Head + Corners(angle, "16*100 16*105")).Grid();
        double[] widths = [.. grid.Axes.SelectMany(axis => grid.Widths(axis)).Select(width => Math.Round(width, 6))];
        Assert.Equal([1, 3, 2, 6, 5], widths);
    }

    [Fact]
    public void A_faulted_grid_is_a_box_only_when_given_a_size()
    {
        var deck = Head + Corners(0, "8*100 8*101 8*105 8*106");
        Text(deck, new() { Layer = 0 }).Refused("corner-point", "layer 1", "ReadOptions.Size");
        Assert.Equal(Grid.Uniform([2, 2, 1], [4, 6, 8]), Text(deck, new() { Size = [4, 6, 8] }).Grid());
    }

    private static string Corners(double angle, string depths) => "COORD\n" + string.Concat(
        from y in new[] { 0, 2, 8 }
        from x in new[] { 0, 1, 4 }
        let top = Invariant($"{5e5 + x * Math.Cos(angle) + y * Math.Sin(angle)} {x * Math.Sin(angle) - y * Math.Cos(angle)}")
        select $"{top} 0 {top} 200\n") + $"/\nZCORN\n{depths} /";

    [Fact]
    public void Each_reading_finds_its_includes_in_another_letter_case_afresh()
    {
        using var desk = new Desk();
        var deck = desk.Write("A.DATA", "DIMENS\n2 1 1 /\nINCLUDE\nONE.INC /\nINCLUDE\nTWO.INC /\n");
        desk.Write("one.inc", "PERMX\n1 2 /\n");
        PermeabilityFile.Load(deck).Refused("TWO.INC");
        desk.Write("Two.inc", "MULTIPLY\nPERMX 3 /\n/\n");
        Assert.Equal([3, 6], PermeabilityFile.Load(deck).K());
    }
}
