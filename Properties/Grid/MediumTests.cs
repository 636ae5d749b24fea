namespace CemFunctional.Properties;

public class MediumTests
{
    [Fact]
    public void Refining_repeats_each_cell_and_keeps_the_size()
    {
        var fine = Medium.Create(Grid.Uniform([2, 1], [4, 3]), [1, 5]).ThrowIfFail().Refine(2);
        Assert.Equal([1, 1, 5, 5, 1, 1, 5, 5], fine.Permeability(Axis.Y).ToArray());
        Assert.Equal([4, 3], fine.Grid.Size.ToArray());
    }

    [Fact]
    public void A_negative_value_is_named_with_its_cell()
    {
        var message = Medium.Create(Grid.Uniform([2, 2]), [1, 1, -7, 1]).Match(_ => "", error => error.Message);
        Assert.Contains("-7 in cell 1,2", message, StringComparison.Ordinal);
    }
}
