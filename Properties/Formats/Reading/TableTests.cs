using static CemFunctional.Properties.Reading.Reads;

namespace CemFunctional.Properties.Reading;

public class TableTests
{
    [Theory]
    [InlineData("plain.csv")]
    [InlineData("semicolons.csv")]
    [InlineData("utf16.txt")]
    public void Saved_tables_give_their_values(string name) =>
        Assert.Equal([1.5, 20, 0.25, 1.5, 20, 0.25], PermeabilityFile.Load(Quirk(name)).K());

    [Theory]
    [InlineData("1.234,5;2\n3;4.000")]
    [InlineData("1 234,5;2\n3;4 000")]
    [InlineData("1\u00A0234,5\t2\n3\t4\u202F000")]
    [InlineData("\"1,234.5\",2\n3,\"4,000\"")]
    [InlineData("1'234.5;2\n3;4'000")]
    [InlineData(",0,1\n0,1234.5,2\n1,3,4000")]
    [InlineData("\"\",\"V1\",\"V2\"\n\"1\",1234.5,2\n\"2\",3,4000")]
    [InlineData(",,,\n,1234.5,2,\n,3,4000,")]
    [InlineData("Layer of 21/12\n1234.5\u00A02\n3 4000\n\u001a")]
    public void Groups_labels_and_margins_are_not_values(string text) => Assert.Equal([1234.5, 2, 3, 4000], Text(text).K());

    [Theory]
    [InlineData("1 1 1\n1 1 -999", "-999 in cell 3,2")]
    [InlineData("1 nan\n1 1", "NaN in cell 2,1")]
    [InlineData("1 1\n-inf 1", "cell 1,2")]
    [InlineData("1 1 1\n1 1\n1 1 1", "line 2: this row has 2")]
    [InlineData("1 x 1\n1 1 1\n1 1 1", "line 1: 'x'")]
    [InlineData("about 1\t2\t3\n1\t1\t1\n1\t1\t1", "line 1: 'about'")]
    [InlineData("1,1\n#N/A,1\n1,1", "line 2: value 1, '#N/A'")]
    [InlineData("1,,1\n1,,1", "line 1: value 2 is empty")]
    [InlineData(",5,1\n1,1,1", "line 1: value 1 is empty")]
    [InlineData("1 1\n1 5%", "'5%'")]
    [InlineData("1,234 2\n3 4", "decimals or thousands")]
    [InlineData("1,5;2\n0.25;4", "line 2: value 1, '0.25'")]
    [InlineData("x,y,k\n0,0,1\n1,0,1\n0,0,2", "point 3 is the second")]
    [InlineData("1\n2\n3\n4", "ReadOptions.Cells 2x2")]
    [InlineData("0 0\n0 0", "every cell is inactive")]
    [InlineData("", "empty")]
    [InlineData("PK\u0003\u0004", "zip archive")]
    public void Faults_name_their_place(string text, string message) => Text(text).Refused("rock", message);

    [Theory]
    [InlineData("0,1,2\n5,5,5", "numbers the columns")]
    [InlineData("id,a\n1,5\n2,5\n3,5", "counts the rows")]
    [InlineData("a,b,c\n5,5,\n5,5,", "3 headings")]
    [InlineData("1.234;2\n3;4", "thousands")]
    [InlineData("2024 core survey\n5 5\n5 5", "skipped as a title")]
    public void Doubts_are_warned_of(string text, string warning) => Text(text).Warned(warning);

    [Fact]
    public void Three_times_the_cells_are_the_components_in_turn()
    {
        var file = PermeabilityFile.Load(Quirk("spe_perm.dat"), new() { Cells = [2, 2, 2], Layer = 1 });
        Assert.Equal([5, 6, 7, 8], file.K());
        Assert.Equal([50, 60, 70, 80], file.K(Axis.Y));
        PermeabilityFile.Load(Quirk("spe_perm.dat"), new() { Cells = [5, 2] })
            .Refused("24 values", "need 10", "ReadOptions.Cells");
    }

    [Fact]
    public void Columns_headed_as_components_are_components() =>
        Assert.Equal([2, 5], Text("kx ky kz\n1 2 3\n4 5 6", new() { Cells = [2, 1, 1] }).K(Axis.Y));

    [Fact]
    public void A_column_of_decimal_commas_is_told_by_its_count() =>
        Assert.Equal([1.5, 20, 0.25, 3], Text("1,5\n20\n0,25\n3", new() { Cells = [2, 2] }).K());

    [Fact]
    public void A_title_above_rows_of_Fortran_numbers_is_not_a_GSLIB_header() =>
        Assert.Equal([1, 2, 3, 4, 5, 6], Text("title\n1 2\n3D0 4D0\n5 6").K());

    [Fact]
    public void A_long_folded_list_is_not_taken_for_a_table() =>
        Text(string.Concat(Enumerable.Repeat("1 2 3 4 5 6\n", 7000))).Refused("42000 values", "ReadOptions.Cells");
}
