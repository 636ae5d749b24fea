using CemFunctional.Properties.Examples;

namespace CemFunctional.Properties;

public sealed class ConditionCommandTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    private string Rock => desk.Write("rock", "1 2 0\n3 4 5\n");

    // The heads are those of MODFLOW 6.
    [Theory]
    [InlineData("adaptive")]
    [InlineData("sweep")]
    public void The_aquifer_has_its_known_heads_and_a_closed_balance(string method)
    {
        static string Aquifer(string name) => Path.Combine(Repository.Root, "Examples", "aquifer", name);
        var result = Call.Of(
            "solve --size 750x480x15 --flux zmin=4e-4 --well 7,4,3=-120 --well 15,12,1=0 --well 1,2,1=0 "
                + $"--tolerance 1e-7 --json --method {method}",
            Aquifer("aquifer.npy"), "--kz", Aquifer("aquifer-kz.npy"), "--fixed", Aquifer("aquifer.csv")).Json;
        Assert.All([(0, 24.714299), (1, 26.899344), (2, 30)],
            head => Assert.Equal(head.Item2, (double)result["wells"][head.Item1]["pressure"], 1e-5));
        Assert.All([("zmin", -144), ("sources", -120), ("fixed", 24), ("left_over", 0)],
            rate => Assert.Equal(rate.Item2, (double)result["balance"][rate.Item1], 1e-9));
    }

    [Theory]
    [InlineData("--flux xmin=1 --pressure xmin=0", "two conditions for xmin")]
    [InlineData("--flux all=0 --robin all=1:0", "two conditions for all")]
    [InlineData("--robin xmin=1", "a leakance and a pressure")]
    [InlineData("--robin xmin=y-0.3:0", "--robin: The leakance on xmin is -0.1")]
    [InlineData("--pressure xmin=1/x", "--pressure: The pressure on xmin is Infinity")]
    [InlineData("--pressure xmin=sin(", "not a finite number or a formula")]
    [InlineData("--flux ymax=x", "--flux: The box is sealed")]
    [InlineData("--flux zmin=1", "no zmin side")]
    [InlineData("--reaction x-0.5", "--reaction: The reaction is -0.3")]
    public void A_condition_that_cannot_hold_is_refused_before_any_work(string flags, string words)
    {
        var call = Call.Of($"solve {flags}", Rock);
        Assert.Equal((2, ""), (call.Exit, call.Output));
        Assert.Contains(words, call.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("i,j,pressure\n1,1,0\n3,1,1\n", "line 3: cell 3,1 (counting from 1) is inactive")]
    [InlineData("i,j,pressure\n4,1,0\n", "line 2: i is 4")]
    [InlineData("i,j,pressure,conductance\n1,1,0,-2\n", "line 2: the conductance is -2")]
    [InlineData("i,j,pressure\n1,1,nan\n", "line 2: pressure is 'nan'")]
    [InlineData("i,j,pressure\n1,1,0\n\n1,1,1\n", "line 4: cell 1,1 (counting from 1) is held at both 0 and 1")]
    [InlineData("i,j,head\n1,1,0\n", "0 columns are named 'pressure'")]
    public void A_bad_fixed_cell_is_refused_with_its_row(string table, string words)
    {
        var call = Call.Of("solve", Rock, "--fixed", desk.Write("fixed.csv", table));
        Assert.Equal(2, call.Exit);
        Assert.Contains(words, call.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_split_cell_shares_its_conductance_and_a_misnamed_column_gets_a_warning()
    {
        var tied = desk.Write("tied.csv", "I;J;Pressure;Conductance\n1;1;2,5;1e-6\n");
        var result = Call.Of("solve --well 2,2=1 --refine 3 --json", Rock, "--fixed", tied).Json;
        Assert.Equal(1e6 + 2.5, (double)result["wells"][0]["pressure"], 1.0);
        var misnamed = Call.Of("solve", Rock, "--fixed", desk.Write("held.csv", "i,j,pressure,cond\n1,1,2,3\n"));
        Assert.Contains("Rename 'cond'", misnamed.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Patterns_may_balance_an_inflow()
    {
        var patterns = desk.Write("cases.csv", "case,i,j,rate\na,1,1,-2\nb,3,2,-2\n");
        var call = Call.Of("solve --flux xmin=3 --json", Rock, "--sources", patterns);
        Assert.Equal(-2, (double)call.Json["cases"][1]["balance"]["xmin"], 1e-12);
    }

    [Fact]
    public void A_tensor_is_refined_until_its_whole_diagonal_is_within_the_fraction()
    {
        var result = Call.Of("upscale --sides periodic --within 0.2 --json", desk.Write("board", "1 9\n9 1\n")).Json;
        Assert.All(["x", "y"], axis =>
            Assert.InRange(3, (double)result["permeability_at_least"][axis], (double)result["permeability_at_most"][axis]));
        Assert.Equal((double)result["effective_permeability"]["y"], (double)result["tensor"][1][1]);
        Assert.InRange((double)result["principal_values"][0], 3, 3.6);
    }

    [Theory]
    [InlineData("--sides periodic --method adaptive", "--method sweep")]
    [InlineData("--sides linear --axis x", "every axis")]
    [InlineData("--sides linear --to 1x1", "sealed sides")]
    [InlineData("--to 4x1", "cannot make 4x1")]
    [InlineData("--to 1x1 --within 0.1", "--refine")]
    public void Flags_that_do_not_go_together_are_refused(string flags, string words)
    {
        var call = Call.Of($"upscale {flags}", Rock);
        Assert.Equal(2, call.Exit);
        Assert.Contains(words, call.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_coarse_deck_has_the_effective_permeability_that_is_reported_for_it()
    {
        var deck = Path.Combine(Repository.Root, "Examples", "reservoir.grdecl");
        Assert.Equal(0, Call.Of("upscale --to 3x2x2 --scheme two-point --tolerance 1e-6", deck, "--out", desk.Out).Exit);
        var again = Call.Of("upscale --scheme two-point --json", Path.Combine(desk.Out, "coarse.grdecl")).Json;
        Assert.Equal((double)desk.Result["coarse"]["effective_permeability"]["x"],
            (double)again["effective_permeability"]["x"], 1e-4);
        Assert.True(File.Exists(Path.Combine(desk.Out, "coarse.npz")));
    }
}
