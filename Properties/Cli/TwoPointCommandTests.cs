using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public sealed class TwoPointCommandTests : IDisposable
{
    private const string Solve = "solve --pressure xmin=1 --pressure xmax=0 --json";
    private const string Faulted = "DIMENS\n4 1 1 /\nEQUALS\nPERMX 1 /\nPERMY 1 /\nPERMZ 1 /\n/\nMULTX\n1 0.2 1 1 /\n";

    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public void Multipliers_choose_the_scheme_and_rule_out_bounds()
    {
        var call = Call.Of(Solve, desk.Write("deck", Faulted), "--out", desk.Out);
        Assert.Equal(("two-point", null), ((string)call.Json["scheme"], call.Json["permeability_at_least"]));
        Near(0.5, (double)call.Json["effective_permeability"], 1e-12);
        Assert.Contains("multipliers", (string)call.Json["why_no_bounds"], StringComparison.Ordinal);
        Assert.Contains("MULTX", call.Errors, StringComparison.Ordinal);
        Assert.True(File.Exists(Path.Combine(desk.Out, "flux.npz")));
    }

    [Fact]
    public void Under_dg_multipliers_are_named_as_not_applied()
    {
        var call = Call.Of(Solve, desk.Write("deck", Faulted), "--scheme", "dg");
        Near(1, (double)call.Json["effective_permeability"], 1e-9);
        Assert.Contains("MULTX would change the flow but is not applied", call.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("1 1e6\n1e6 1\n", true, true)]
    [InlineData("1 20\n20 1\n", true, false)]
    [InlineData("1 1e6\n1 1e6\n", false, false)]
    public void A_wide_interval_is_laid_to_the_grid_and_to_corners(string table, bool isWide, bool hasCorners)
    {
        var errors = Call.Of(Solve, desk.Write("rock", table)).Errors;
        bool Says(string words) => errors.Contains(words, StringComparison.Ordinal);
        Assert.Equal((isWide, hasCorners), (Says("--refine narrows it"), Says("at a corner or an edge")));
    }

    [Fact]
    public void Bounds_can_be_skipped() =>
        Assert.Null(Call.Of(Solve, "method/rough.npy", "--no-bounds").Json["permeability_at_most"]);

    [Fact]
    public void An_interrupted_run_still_has_true_bounds()
    {
        string[] words = [.. Solve.Split(' ')[..^1], desk.Write("rock", "1 9\n9 1\n"), "--refine", "40", "--out", desk.Out];
        Assert.Equal(130, Call.Of(words, interruptAt: "estimated error").Exit);
        Assert.InRange(3, (double)desk.Result["permeability_at_least"], (double)desk.Result["permeability_at_most"]);
    }

    [Fact]
    public void Upscale_refines_until_the_bounds_are_within_the_fraction()
    {
        var result = Call.Of("upscale --within 0.05 --json", desk.Write("rock", "1 9\n9 1\n")).Json;
        var (least, most) = ((double)result["permeability_at_least"]["y"], (double)result["permeability_at_most"]["y"]);
        Assert.InRange(3, least, most);
        Assert.InRange(most / least, 1.02, 1.05);
    }

    [Theory]
    [InlineData("upscale method/rough.npy --within 0.1 --no-bounds", "--no-bounds")]
    [InlineData("upscale method/rough.npy --within 1e-5", "--tolerance")]
    [InlineData("upscale method/rough.npy --within 0", "not positive")]
    [InlineData("solve method/rough.npy --scheme tpfa", "two-point")]
    [InlineData("solve method/rough.npy --scheme two-point --penalty 9", "no penalty")]
    [InlineData("solve method/cube.npy --well 1,1,3:2=1", "end before they start")]
    [InlineData("solve method/cube.npy --well 1,1,3:99=1", "outside")]
    [InlineData("solve method/rough.npy --well 1,1,1:2=1", "2D")]
    public void Flags_that_cannot_hold_are_refused(string line, string words)
    {
        var call = Call.Of(line);
        Assert.Equal(2, call.Exit);
        Assert.Contains(words, call.Errors, StringComparison.Ordinal);
    }

    // With one well and sides at zero, E² = rate·pressure for the pressure that is weighted by rate.
    [Theory]
    [InlineData("2,3=2", "dg")]
    [InlineData("2,3,4:7=2", "two-point")]
    public void A_well_through_layers_has_the_pressure_of_its_work(string well, string scheme)
    {
        var result = Call.Of("solve method/cube.npy --json --well", well, "--scheme", scheme).Json;
        var energy = (double)result["steps"].AsArray()[^1]["energy"];
        Near(energy * energy, 2 * (double)result["wells"][0]["pressure"], 1e-9 * energy * energy);
    }
}
