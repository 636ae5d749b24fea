using System.Text;
using CemFunctional.Reading;
using static CemFunctional.Properties.Reading.Reads;

namespace CemFunctional.Properties.Reading;

/// <summary>Lists whose shape is on a line of its own or in doubt, and lists of wells.</summary>
public class ListTests
{
    private static readonly Medium Rock = Text("1 1\n1 1").Good().Medium;

    [Theory]
    [InlineData("3 2\n1\n2\n3\n4\n5\n6")]
    [InlineData("permeability\n3 2\n1 2 3 4\n5 6")]
    [InlineData("3,2\n1,2,3\n4,5,6")]
    [InlineData("3 2\n1,2,3,4,5,6")]
    [InlineData("2 3\n1 2 3\n4 5 6")]
    public void A_line_with_the_shape_is_no_row(string text)
    {
        Assert.Equal<int>([3, 2], Text(text).Grid().Cells);
        Assert.Equal([1, 2, 3, 4, 5, 6], Text(text).K());
    }

    [Fact]
    public void A_first_row_that_could_be_the_shape_stays_a_row_with_a_warning()
    {
        const string Square = "2 2\n1 2\n3 4";
        Text(Square).Warned("ReadOptions.Cells 2x2");
        Assert.Equal([2, 2, 1, 2, 3, 4], Text(Square).K());
        Assert.Equal([1, 2, 3, 4], Text(Square, new() { Cells = [2, 2] }).K());
    }

    [Fact]
    public void Fortran_rows_that_may_wrap_evenly_get_a_warning_until_the_shape_is_given()
    {
        Misread("wrapped.ref").Warned("10x12", "ReadOptions.Cells");
        Assert.Empty(Misread("wrapped.ref", new() { Cells = [20, 6] }).Good().Warnings);
    }

    [Fact]
    public void Columns_may_be_named_as_the_components()
    {
        var file = Text("x,y,z,k33,k\n0,0,0,1,10\n1,0,0,2,20\n0,0,1,3,30\n1,0,1,4,40\n", new() { Variable = "k,k,k33" });
        Assert.Equal([10, 20, 30, 40], file.K(Axis.Y));
        Assert.Equal([1, 2, 3, 4], file.K(Axis.Z));
    }

    [Theory]
    [InlineData(";", "1.250,5", 1250.5)]
    [InlineData(";", "1\u00A0250,5", 1250.5)]
    [InlineData(";", "1'250.5", 1250.5)]
    [InlineData(",", "\"1,250.5\"", 1250.5)]
    [InlineData("\t", "2,5", 2.5)]
    [InlineData(",", "\u22121.5D2", -150)]
    public void Wells_take_numbers_as_tables_do(string separator, string rate, double value) =>
        Assert.Equal(value, Patterns(separator, ("a", rate)).Good()[0].Wells[0].Rate);

    [Fact]
    public void A_rate_that_may_have_thousands_is_not_guessed_at_in_silence()
    {
        Patterns(",", ("a", "\"1,250\"")).Refused("line 2", "thousands");
        Assert.Contains("thousands", Patterns(";", ("a", "1.250")).Good()[0].Warnings.Single(), StringComparison.Ordinal);
        Assert.Equal(1250, Patterns(";", ("a", "1.250"), ("a", "0,5")).Good()[0].Wells[0].Rate);
    }

    [Theory]
    [InlineData("Jose\u0301", "Jos\u00E9", 1)]
    [InlineData("e\u0302\u0323", "\u1EC7", 1)]
    [InlineData("\u1112\u1161\u11AB", "\uD55C", 1)]
    [InlineData("Jose", "Jos\u00E9", 2)]
    public void Names_that_differ_only_in_Unicode_form_are_one_case(string one, string other, int cases)
    {
        var patterns = Patterns(",", (one, "1"), (other, "-1")).Good();
        Assert.Equal((cases, other), (patterns.Length, patterns[^1].Name));
    }

    [Fact]
    public void Every_letter_is_one_with_the_form_that_ICU_takes_it_apart_into()
    {
        var letters = Enumerable.Range(0, 0xD800).Select(code => $"{(char)code}").Where(letter => char.IsLetter(letter[0]));
        var composed = letters.Where(letter => letter.Normalize(NormalizationForm.FormD) != letter).ToList();
        Assert.Contains("\u00E9", composed);
        Assert.DoesNotContain(composed,
            letter => Decomposition.Of(letter) != Decomposition.Of(letter.Normalize(NormalizationForm.FormD)));
    }

    private static LanguageExt.Fin<ImmutableArray<WellPattern>> Patterns(
        string separator, params (string Name, string Rate)[] wells)
    {
        var rows = wells.Prepend((Name: "case", Rate: "rate")).Select((well, n) =>
            string.Join(separator, well.Name, n == 0 ? "i" : "1", n == 0 ? "j" : "2", well.Rate));
        return WellPattern.Read("wells", Bytes(string.Join('\n', rows)), Rock);
    }
}
