using System.Globalization;
using System.Text.Json.Nodes;
using CemFunctional.Properties.Reading;

namespace CemFunctional.Properties;

public sealed class FieldCommandTests : IDisposable
{
    private const string Wells = "--well 1,1,1=1 --well 12,10,5=-1";

    // Between those wells, in OPM Flow's steady state.
    private const double FlowsDrop = 0.0267609;

    private static readonly string Init = ResultFiles.Example("FAULTED.INIT");

    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData("--method adaptive")]
    [InlineData("--method sweep")]
    [InlineData("--method sweep --blocks 12x2x6")]
    [InlineData("--blocks 4x3x6 --partition harmonic --certify")]
    public void The_pressure_drop_is_the_simulators(string flags)
    {
        var result = Call.Of($"solve {Wells} {flags} --json", Init).Json;
        Assert.Equal(FlowsDrop, Drop(result["wells"]), 1e-7);
        Assert.Equal("none", (string)result["settings"]["pressure"][0]);
    }

    [Fact]
    public void The_other_file_is_found_in_any_letter_case()
    {
        File.Copy(Init, desk.Out + ".Init");
        File.Copy(ResultFiles.Example("FAULTED.EGRID"), Path.Combine(Path.GetDirectoryName(desk.Out), "OUT.eGrid"));
        var info = Call.Of("info --json", desk.Out + ".Init").Json;
        Assert.Equal((648, 93, 48), ((int)info["active_cells"], (int)info["links"], (int)info["pinch_outs"]));
    }

    [Theory]
    [InlineData("solve", "needs wells")]
    [InlineData($"solve {Wells} --pressure xmin=1", "--pressure: A field model has no connections")]
    [InlineData("solve --well 1,1,3=1 --well 12,10,5=-1", "nearest active cell of its column is cell 1,1,2")]
    [InlineData("solve --well 1,1,1=1 --well 12,10=-2", "648 cells, and these wells: 1,1,1 at a rate of 1; 12,10,1")]
    [InlineData($"solve {Wells} --robin xmin=1:0", "--robin: A field model has no connections")]
    [InlineData($"solve {Wells} --scheme dg", "--scheme")]
    [InlineData($"solve {Wells} --refine 2", "--refine")]
    [InlineData("info --layer 2", "--layer")]
    [InlineData("info --transform 2*v", "--transform")]
    [InlineData("upscale", "cem solve")]
    public void What_a_field_model_cannot_do_is_refused(string line, string words)
    {
        var call = Call.Of(line, Init);
        Assert.Equal(2, call.Exit);
        Assert.Contains(words, call.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void The_table_of_wells_has_every_well_in_every_case_and_is_reciprocal()
    {
        var cases = desk.Write("cases.csv", "case,i,j,k,rate\n=a,1,1,1,1\n=a,12,10,5,-1\nb,1,10,2,1\nb,6,5,1:6,-1\n");
        Call.Of("solve --method sweep --tolerance 1e-9 --sources", cases, Init, "--out", desk.Out);

        var lines = File.ReadAllLines(Path.Combine(desk.Out, "wells.csv"));
        double[] Row(int line) =>
            [.. lines[line].Split(',').Skip(1).Select(text => double.Parse(text, CultureInfo.InvariantCulture))];
        Assert.Equal("case,\"well 1,1,1\",\"well 12,10,5\",\"well 1,10,2\",\"well 6,5,1:6\"", lines[0]);
        Assert.StartsWith("\"'=a\",", lines[1], StringComparison.Ordinal);
        Assert.Equal(FlowsDrop, Row(1)[0] - Row(1)[1], 1e-7);
        Assert.Equal(Row(1)[2] - Row(1)[3], Row(2)[0] - Row(2)[1], 1e-9);
    }

    private static double Drop(JsonNode wells) => (double)wells[0]["pressure"] - (double)wells[1]["pressure"];
}
