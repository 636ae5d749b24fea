using static CemFunctional.Properties.Reading.Reads;

namespace CemFunctional.Properties.Reading;

public class UnitsRowTests
{
    private static readonly PermeabilityFile Rock = Text("1 1\n1 1").Good();

    [Theory]
    [InlineData("x,y,perm\nm,m,mD\n0,0,1\n1,0,2\n0,1,3\n1,1,4")]
    [InlineData("x;y;rock;perm\n[m];[m];;[mD]\n0;0;sand;1\n1;0;sand;2\n0;1;clay;3\n1;1;clay;4")]
    [InlineData("poro perm\n- m^2\n0.1 1\n0.1 2\n0.1 3\n0.1 4")]
    public void A_table_of_rock_skips_it(string text)
    {
        var file = Text(text, new() { Variable = "perm", Cells = [2, 2] });
        Assert.Equal([1, 2, 3, 4], file.K());
        file.Noted("line 2", "row of units");
    }

    [Theory]
    [InlineData("x,y,perm\nO,O,l\n1,0,2\n0,1,3\n1,1,4")]
    [InlineData("x,y,rock,perm\n?,?,sand,?\n1,0,sand,2\n0,1,clay,3\n1,1,clay,4")]
    public void Another_row_without_numbers_gets_a_warning(string text) => Text(text).Warned("line 2", "skipped");

    [Fact]
    public void Sources_fixed_cells_and_wells_skip_it()
    {
        var pattern = WellPattern.Read("s", Bytes("case,i,j,rate,by\n,,,m3/day,who\na,2,1,5,me"), Rock.Medium).Good().Single();
        Assert.Equal(new(new(1, 0), 1, 5), Assert.Single(pattern.Wells));
        var held = FixedCellFile.Read("f", Bytes("i;j;pressure\n-;-;(bar)\n1;2;2,5"), Rock.Medium).Good();
        Assert.Equal(2.5, Assert.Single(held.Cells).Pressure);
        var wells = WellFile.Read(Rock, "w", null, _ => Bytes("well,i,j,rate,radius\nname,-,-,STB/d,ft\nP,1,1,7,0.01")).Good();
        Assert.Equal(7, Assert.Single(wells.Wells).Rate);
        Assert.All([pattern.Notes, held.Notes, wells.Notes],
            notes => Assert.Contains("line 2", Assert.Single(notes), StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("a,x,y,z\na,1,1,5", "line 2")]
    [InlineData("a,1,1,m3/d\na,1,1,5", "line 2")]
    [InlineData(",,,5 m3/d\na,1,1,5", "line 2")]
    [InlineData("-,-,-,(5)\na,1,1,5", "line 2")]
    [InlineData("a,1,1,5\n-,-,-,m3/d", "line 3")]
    public void A_bad_row_is_not_taken_for_it(string rows, string place) =>
        WellPattern.Read("s", Bytes($"case,i,j,rate\n{rows}"), Rock.Medium).Refused(place);
}
