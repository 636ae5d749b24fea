using CemFunctional.Formats;
using static CemFunctional.Properties.Written;

namespace CemFunctional.Properties;

public class PictureTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(1e7, 1e-3)]
    [InlineData(-1e-15, 1e-15)]
    [InlineData(3, 0)]
    public void Values_come_back_to_half_a_step_in_any_units(double low, double span)
    {
        var field = Field(1000, at => low + span * (at * 37 % 1000) / 999);
        var shown = Shown(Picture.Linear(new(1000, 1, 1), at => field[at]));
        Assert.All(Enumerable.Range(0, 1000), at => Assert.Equal(field[at], shown[at], span / 500));
    }

    [Fact]
    public void A_logarithmic_picture_floors_zero_and_blanks_what_is_not_finite()
    {
        double[] field = [1e4, 100, 1e-9, 0, double.NaN, double.PositiveInfinity];
        var picture = Picture.Logarithmic(new(6, 1, 1), at => field[at], decades: 4);
        Assert.Equal([1e4, 100, 1, 1, double.NaN, double.NaN], Shown(picture).Select(value => Math.Round(value, 6)));
        Assert.True(picture.Scale.Floored);
    }

    [Fact]
    public void Coarsening_averages_what_is_not_blank_and_keeps_an_odd_end()
    {
        double[] field = [0, 100, double.NaN, 254, 30];
        var picture = Picture.Linear(new(1, 5, 1), at => field[at]).Within(3);
        Assert.Equal([50, 254, 30], Shown(picture));
        Assert.Equal(new(1, 2, 1), picture.Stride);
    }

    [Fact]
    public void Coarsening_keeps_a_lone_count_in_sight() =>
        Assert.Equal([0, 9], Shown(Picture.Counts(new(4, 2, 1), [0, 0, 0, 0, 0, 0, 9, 0]).Within(2)));

    private static double[] Shown(Picture picture) => Values(PackedPicture.Within(picture, int.MaxValue).ToJson());
}
