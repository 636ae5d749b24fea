namespace CemFunctional.Properties;

public class SourceTests
{
    [Fact]
    public void A_sum_keeps_every_term_in_order()
    {
        var (first, second) = (Source.Well(new(1, 0), 2), Source.Well(new(0, 0), 3));
        var sum = Source.Sum([first, Source.Constant(1), Source.PerCell([7, 8]), second, Source.Constant(4)]);
        Assert.Equal<Well>([new(new(1, 0), 2), new(new(0, 0), 3)], sum.Wells);
        Assert.Equal("5 + cell field + 2 wells", sum.ToString());
    }
}
