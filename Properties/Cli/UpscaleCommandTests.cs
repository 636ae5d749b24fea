namespace CemFunctional.Properties;

public sealed class UpscaleCommandTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public void Layers_give_the_harmonic_mean_across_and_the_arithmetic_mean_along()
    {
        var deck = desk.Write("layers.grdecl",
            "DIMENS\n2 2 2 /\nDXV\n1 2 /\nDYV\n3 1 /\nDZV\n1 3 /\nPERMX\n4*1 4*100 /\nPERMY\n4*2 4*6 /\nPERMZ\n4*1 4*6 /\n");

        var result = Call.Of("upscale --refine 3 --blocks 2x2x2 --tolerance 1e-7 --json", deck).Json;

        Assert.All([("x", "arithmetic_mean", 75.25), ("y", "arithmetic_mean", 5), ("z", "harmonic_mean", 4 / 1.5)], known =>
        {
            Assert.Equal(known.Item3, (double)result[known.Item2][known.Item1], 1e-10);
            Assert.Equal(known.Item3, (double)result["effective_permeability"][known.Item1], 1e-8);
        });
    }

    [Theory]
    [InlineData("1 0 1\n1 0 1\n")]
    [InlineData("1 1 1 0 1\n1 0 0 0 1\n1 0 1 1 1\n")]
    public void An_axis_that_no_flow_can_cross_gives_zero(string table)
    {
        var call = Call.Of("upscale --json", desk.Write("rock", table));
        Assert.Equal((0, 0), (call.Exit, (double)call.Json["effective_permeability"]["x"]));
        Assert.InRange((double)call.Json["effective_permeability"]["y"], 0.39, (double)call.Json["arithmetic_mean"]["y"] + 1e-9);
    }

    [Theory]
    [InlineData("0 1 1\n0 1 1\n", "", "no permeable cell touches the side xmin")]
    [InlineData("1 1 0\n1 1 0\n", "", "no permeable cell touches the side xmax")]
    [InlineData("1 1 0\n0 0 1\n", "", "no path through the faces of permeable cells leads from xmin to xmax")]
    [InlineData("DIMENS\n2 1 1 /\nDX\n2*1 /\nDY\n2*1 /\nDZ\n2*1 /\nPERMX\n2*1 /\nMULTX\n0 1 /\n", "", "no multiplier seals")]
    [InlineData("1 0 1\n1 0 1\n", " --sides periodic", "to its own image")]
    [InlineData("0 0 0\n0 1 0\n0 0 0\n", " --sides linear", "two places on the sides")]
    [InlineData("1 0 0 0\n1 1 0 0\n0 1 1 1\n0 0 0 0\n", " --to 2x2", "coarse model gives 0 along x")]
    public void A_zero_comes_with_its_cause(string rock, string flags, string cause)
    {
        var call = Call.Of($"upscale{flags} --out", desk.Out, desk.Write("rock", rock));
        Assert.Contains(cause, flags == " --to 2x2" ? call.Errors : call.Output, StringComparison.Ordinal);
        Assert.Contains(cause, desk.Result["notes"].ToJsonString(), StringComparison.Ordinal);
    }

    [Fact]
    public void Flow_crosses_a_layer_that_is_pinched_out()
    {
        var deck = desk.Write("rock.grdecl", "DIMENS\n1 1 3 /\nCOORD\n0 0 0 0 0 2 1 0 0 1 0 2 0 1 0 0 1 2 1 1 0 1 1 2 /\n"
            + "ZCORN\n4*0 16*1 4*2 /\nPINCH\n0.1 /\nPERMX\n3*5 /\nPORO\n3*0.2 /\n");
        Assert.Equal(5, (double)Call.Of("upscale --axis z --json", deck).Json["effective_permeability"]["z"], 1e-7);
    }

    // The coarse cells are a checkerboard of 1 and 9. The value follows from Kirchhoff's laws on its four cells.
    [Fact]
    public void A_coarse_model_is_also_judged_as_a_simulator_would()
    {
        var board = desk.Write("rock", "1 9\n9 1\n");
        var call = Call.Of("upscale --refine 8 --to 2x2 --axis x --out", desk.Out, board);
        Assert.Equal(15.0 / 7, (double)desk.Result["coarse"]["two_point_permeability"]["x"], 1e-7);
        Assert.Contains("As a two-point simulator finds it along x: 2.14286, against", call.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void An_axis_that_falls_short_gives_exit_3() =>
        Assert.Equal(3, Call.Of("upscale method/rough.npy --iterations 0 --tolerance 1e-6").Exit);
}
