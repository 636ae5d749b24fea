namespace CemFunctional.Properties.Reading;

public class FormulaTests
{
    [Theory]
    [InlineData("-x^2", -4)]
    [InlineData("2^3^2", 512)]
    [InlineData("2^-1*4", 2)]
    [InlineData("x**y", 8)]
    [InlineData("z-y-x", 0)]
    [InlineData("12/x/y", 2)]
    [InlineData("1 + x*y - -1.5e+1", 22)]
    [InlineData("-x % y", 1)]
    [InlineData("SIN(pi/2) + log(e) + sqrt(abs(-9))", 5)]
    [InlineData("min(z, y, 4) * max(x, .5)", 6)]
    [InlineData("if(x < y && y <= 2 || z == 4, 1, 7)", 7)]
    [InlineData("(x+1 >= y) * 10", 10)]
    public void Formulas_follow_the_rules_of_mathematics(string text, double value) =>
        Assert.Equal(value, Formula.OfPosition(text, 3).Good()(new(2, 3, 5)), 12);

    [Theory]
    [InlineData("x + z", "position 5", "2D")]
    [InlineData("2x", "position 2", "*")]
    [InlineData("sin(x", "position 6", ")")]
    [InlineData("1 + foo(x)", "position 5", "'foo'")]
    [InlineData("0 < x < 1", "position 7", "&&")]
    [InlineData("1,5", "position 2")]
    [InlineData("1.2.3", "'1.2.3'")]
    [InlineData("", "the end")]
    public void Faults_point_at_their_position(string text, params string[] parts) => Formula.OfPosition(text, 2).Refused(parts);

    [Fact]
    public void A_transform_knows_only_v()
    {
        Assert.Equal(1000, Formula.OfValue("10^(3*v)").Good()(1));
        Formula.OfValue("x").Refused("'x'", "Use v");
    }

    [Fact]
    public void Length_and_depth_are_limited()
    {
        Assert.Equal(2000, Formula.OfValue(string.Join('+', Enumerable.Repeat("v", 2000))).Good()(1));
        Formula.OfValue(new string('1', 4001)).Refused("limit of 4000");
        Formula.OfValue(new string('(', 3000)).Refused("limit of 100");
        Formula.OfValue(new string('-', 3000)).Refused("limit of 100");
    }
}
