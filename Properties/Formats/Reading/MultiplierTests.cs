using static CemFunctional.Properties.Reading.Reads;

namespace CemFunctional.Properties.Reading;

public class MultiplierTests
{
    private const string Row = "DIMENS\n4 1 1 /\nEQUALS\nPERMX 1 /\nPERMY 1 /\nPERMZ 1 /\n/\n";
    private const string Fault = "FAULTS\n'AB' 2 2 1 1 1 1 X /\n/\n", Half = "MULTX\n4*0.5 /\n";
    private const string Three = "FAULTS\nA 1 1 1 1 1 1 X /\nAB 2 2 1 1 1 1 X /\nBB 3 3 1 1 1 1 X /\n/\n";

    [Theory]
    [InlineData("MULTX\n2 3 4 5 /", 2, 3, 4)]
    [InlineData("MULTX-\n2 3 4 5 /", 3, 4, 5)]
    [InlineData(Half + "MULTX-\n2 3 4 5 /", 1.5, 2, 2.5)]
    [InlineData(Half + "MULTX\n4*3 /", 3, 3, 3)]
    [InlineData("BOX\n2 3 1 1 1 1 /\nMULTX\n0 1* /\nENDBOX\nMULTIPLY\nMULTX 2 /\n/", 2, 0, 2)]
    [InlineData(Half + "EDIT\nMULTX\n4*3 /\nMULTX\n4*4 /", 2, 2, 2)]
    [InlineData(Half + "EDIT\nEQUALS\nMULTX 4 2 2 1 1 1 1 /\n/\nMULTIPLY\nMULTX 3 /\n/", 1.5, 6, 1.5)]
    [InlineData(Fault + "MULTFLT\nAB 0.5 /\nAB 0.25 /\n/", 1, 0.25, 1)]
    [InlineData("MULTFLT\n'A*' 0.5 /\n/\n" + Fault + Half, 0.5, 0.25, 0.5)]
    [InlineData(Fault + "MULTFLT\nAB 0.5 /\n/\nEDIT\nMULTFLT\nAB 3 /\n/\nMULTFLT\nAB 4 /\n/", 1, 2, 1)]
    [InlineData(Fault + "FAULTS\nAB 3 3 1 1 1 1 I- /\nAB 1 1 1 1 1 1 'x-' /\n/\nMULTFLT\nAB 0.5 /\n/", 1, 0.25, 1)]
    [InlineData("FAULTS\nNORTHERN1 1 1 1 1 1 1 X+ /\n/\nMULTFLT\nNORTHERN2 0 /\n/", 0, 1, 1)]
    [InlineData(Three + "MULTFLT\n'A*' 2 /\nA 3 /\n'?B' 4 /\n'B*' 5 /\n/", 3, 4, 5)]
    [InlineData(Three + "MULTFLT\nA 3 /\n'*' 2 /\nA 4 /\nAB 5 /\n'*B' 6 /\n/", 4, 6, 6)]
    [InlineData("ACTNUM\n3*1 0 /\nMULTX\n2 2 -999 -999 /", 2, 2, 1)]
    public void Multipliers_combine_as_in_OPM_Flow(string keywords, double first, double second, double third)
    {
        var file = Text(Row + keywords).Good();
        Assert.Equal<double>([first, second, third, 1], file.Medium.Multipliers(Axis.X));
        Assert.Empty(file.Warnings);
    }

    [Theory]
    [InlineData(Fault)]
    [InlineData("MULTZ\n4*0 /\nMULTX\n3*1 0 /")]
    [InlineData(Half + "EDIT\nMULTX\n4*2 /")]
    public void What_changes_no_face_leaves_no_multipliers(string keywords)
    {
        var file = Text(Row + keywords).Good();
        Assert.False(file.Medium.HasMultipliers);
        Assert.Empty(file.MultiplierKeywords);
    }

    [Fact]
    public void A_layer_takes_its_own_multipliers_along_x_and_y()
    {
        const string Deck = "DIMENS\n1 2 2 /\nPERMX\n4*1 /\nMULTY-\n2 3 4 5 /\nMULTZ\n6 7 8 9 /";
        Assert.Equal<double>([6, 7, 1, 1], Text(Deck).Good().Medium.Multipliers(Axis.Z));
        var layer = Text(Deck, new() { Layer = 1 }).Good();
        Assert.Equal<double>([5, 1], layer.Medium.Multipliers(Axis.Y));
        Assert.Equal<string>(["MULTY-"], layer.MultiplierKeywords);
    }

    [Theory]
    [InlineData("MULTX\n1 -2 1 1 /", "MULTX is -2 in cell 2,1,1")]
    [InlineData("FAULTS\nAB 2 3 1 1 1 1 X /\n/", "line 9", "I1 and I2")]
    [InlineData("FAULTS\nAB 2 2 1 1 1 1 W /\n/", "'W'", "no face")]
    [InlineData("FAULTS\nAB 2 2 1 1 1 1 /\n/", "a face")]
    [InlineData("FAULTS\nAB 5 5 1 1 1 1 X /\n/", "I1 = 5")]
    [InlineData(Fault + "MULTFLT\nAB /\n/", "its multiplier")]
    [InlineData(Fault + "MULTFLT\nAB -1 /\n/", "Give 0 to seal")]
    public void Faulty_multipliers_are_refused(string keywords, params string[] parts) => Text(Row + keywords).Refused(parts);
}
