using static CemFunctional.Properties.Reading.Reads;

namespace CemFunctional.Properties.Reading;

/// <summary>Rows of coordinates and a value, as people's programs write them.</summary>
public class PointTests
{
    // A row's format has the cell's number from 0, its x, y and z, and its value.
    [Theory]
    [InlineData("", "{1} {2} {3} {4}")]
    [InlineData("X_UTM,Y_UTM,TVD,K", "{1},{2},{3},{4}")]
    [InlineData("x,y,depth,perm", "{1},{2},{3},{4}")]
    [InlineData("\tx\ty\tz\tperm", "{0}\t{1}\t{2}\t{3}\t{4}")]
    [InlineData("x,y,z,facies,perm", "{1},{2},{3},fine sand,{4}")]
    [InlineData(",zone,x,y,z,perm,facies", "{0},A,{1},{2},{3},{4},\"sand, fine\"")]
    [InlineData("x;y;z;perm;facies\nm;m;m;mD;", "{1};{2};{3};{4},0;sand")]
    [InlineData("\tx\ty\tz\tperm\tfacies", "{0}\t{1}\t{2}\t{3}\t{4}\tfine sand")]
    [InlineData("\"x\" \"y\" \"z\" \"k\" \"facies\"", "\"{0}\" {1} {2} {3} {4} \"fine sand\"")]
    [InlineData("\tx\ty\tz\tperm\n\tm\tm\tm\tmD", "{0}\t{1}\t{2}\t{3}\t{4}")]
    [InlineData("\tx\tunused\ty\tz\tperm", "{0}\t{1}\t\t{2}\t{3}\t{4}")]
    [InlineData("x\t\ty\t\tz\t\tperm", "{1}\t{2}\t{3}\t{4}")]
    [InlineData("x\ty\tz\tperm", "{1}\t\t{2}\t\t{3}\t\t{4}")]
    [InlineData("x\t\ty\t\tz\t\tperm", "{1}\t\t{2}\t\t{3}\t\t{4}")]
    [InlineData("    x   y  z  perm", "{0} {1} {2} {3} {4}")]
    public void Every_point_finds_its_cell(string headings, string row)
    {
        var read = Text(Points(headings, row, cells: 24));
        Assert.Equal<double>([40, 60, 4], read.Grid().Size);
        Assert.Equal(Enumerable.Range(1, 24).Select(value => (double)value), read.K());
    }

    [Theory]
    [InlineData("{1} {2} {4}", "3x12")]
    [InlineData("{1} {2} {3} {4}", "4x12")]
    public void Points_without_headings_are_announced_with_the_way_back(string row, string asTable)
    {
        var text = Points("", row, cells: 12);
        Assert.Equal<int>([4, 3], Text(text).Grid().Cells);
        Assert.Equal(Text(text).K(), Text(text, new() { Cells = [4, 3] }).K());
        Text(text).Warned($"ReadOptions.Cells {asTable}");
        int[] cells = [asTable[0] - '0', 12];
        Assert.Equal(cells, Text(text, new() { Cells = [.. cells] }).Grid().Cells);
    }

    [Fact]
    public void A_few_rows_that_may_be_points_stay_rock() =>
        Text("1 1 5\n2 1 5\n3 1 5\n1 2 5\n2 2 5\n3 2 5\n").Warned("look like coordinates");

    [Fact]
    public void Narrow_rock_of_a_few_facies_is_not_taken_for_points()
    {
        var random = new Random(1);
        for (var rows = 2; rows < 200; rows++)
        {
            var facies = random.Next(2, 8);
            var lines = Enumerable.Range(0, rows).Select(_ => string.Join(' ', "xyzk".Select(_ => 1 + random.Next(facies))));
            Assert.Equal<int>([4, rows], Text(string.Join('\n', lines)).Grid().Cells);
        }
    }

    [Fact]
    public void A_variable_is_found_beside_text() => Assert.Equal([7, 8],
        Text("facies,poro,perm,note\nsand,0.2,7,ok\nclay,0.1,8,\n", new() { Variable = "perm", Cells = [2, 1] }).K());

    [Fact]
    public void A_missing_value_before_missing_text_is_one_cell() => Assert.Equal([1, 0, 3, 4],
        Text("x,y,k,facies\n0,0,1,sand\n1,0,,\n0,1,3,\n1,1,4,clay\n", new() { Missing = double.NaN }).K());

    [Fact]
    public void A_column_that_is_left_out_is_named() =>
        Text("x,y,perm,poro\n0,0,1 mD,0.1\n1,0,2 mD,0.2\n").Warned("left out: 'perm'");

    [Fact]
    public void Points_that_lack_values_say_so()
    {
        Text("x,y\n1,1\n2,1\n").Warned("no column of values");
        Text("x,y,k\n1,1,\n2,1,5\n").Refused("its first row has 2 values for 3 variables");
    }

    [Fact]
    public void A_mistyped_value_does_not_make_its_column_text() =>
        Text("x,y,perm,poro,facies\n0,0,1O,0.2,sand\n1,0,2,0.2,sand\n").Refused("'1O'");

    // The first cells of a grid of 4 by 3 by 2, out of order.
    private static string Points(string headings, string row, int cells) => headings + "\n" + string.Join('\n',
        Enumerable.Range(0, cells).Select(n => n * 7 % cells).Select(cell => string.Format(
            System.Globalization.CultureInfo.InvariantCulture, row,
            cell, 105 + cell % 4 * 10, 510 + cell / 4 % 3 * 20, 1 + cell / 12 * 2, cell + 1)));
}
