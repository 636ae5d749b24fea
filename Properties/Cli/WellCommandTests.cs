using System.Text.Json.Nodes;

namespace CemFunctional.Properties;

public sealed class WellCommandTests : IDisposable
{
    private const string Rock =
        "RUNSPEC\nDIMENS\n3 1 2 /\nGRID\nDX\n6*10 /\nDY\n6*10 /\nDZ\n6*1 /\nPERMX\n6*100 /\nPERMY\n6*100 /\n"
        + "PERMZ\n6*0 /\nPORO\n6*0.2 /\nSCHEDULE\nWELSPECS\nI G 1 1 /\nP1 G 3 1 /\nP2 G 2 1 /\n/\n"
        + "COMPDAT\n'*' 2* 1 2 OPEN 1* 2 /\n/\nTSTEP\n1 /\n";

    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    // Each layer has two indices of 2 and two ties of 100·0.00852702 in series, and carries 5.
    [Theory]
    [InlineData("", 1)]
    [InlineData("--viscosity 3 --method adaptive", 3)]
    public void A_decks_wells_are_those_of_its_first_flowing_step_in_its_units(string flags, double viscosity)
    {
        var deck = desk.Write("case.DATA", Rock + "WCONINJE\nI WATER OPEN RATE 10 /\n/\nWCONPROD\n'P*' OPEN BHP 5* 50 /\n/\n"
            + "WELOPEN\nP2 SHUT /\n/\nTSTEP\n1 /\nWELOPEN\nP2 OPEN /\n/\n");
        var result = Call.Of($"solve --wells deck --trace --json --tolerance 1e-8 {flags}".Trim(), deck).Json;
        Assert.Equal(["I", "P1"], result["wells"].AsArray().Select(well => (string)well["name"]));
        Assert.Equal(50 + 5 * viscosity * (1 + 2 / 0.852702), (double)result["wells"][0]["pressure"], 1e-5);
        Assert.Equal(-5, (double)result["wells"][1]["connections"][1]["rate"], 1e-6);
        Assert.Equal((10, 120),
            (Math.Round((double)result["allocation"]["I"]["P1"], 6), Math.Round((double)result["wells"][0]["pore_volume"], 6)));
    }

    [Fact]
    public void A_gas_rate_is_named_with_the_row_that_replaces_it()
    {
        var deck = desk.Write("case.DATA", Rock + "WCONINJE\nI GAS OPEN RATE 1e5 /\n/\nWCONPROD\nP1 OPEN BHP 5* 50 /\n/\n");
        Assert.Contains("I,RATE", Call.Of("solve --wells deck", deck).Errors, StringComparison.Ordinal);
        JsonNode result = Call.Of("solve --json", deck, "--wells", desk.Write("wells.csv", "well,rate\nI,4\n")).Json;
        Assert.Equal(-4, (double)result["wells"][1]["rate"], 1e-9);
    }

    [Theory]
    [InlineData("SKIP\nWELOPEN\nI SHUT /\n/\nENDSKIP\n", "")]
    [InlineData("ACTIONX\nA 1 /\nWWCT P1 > 0.9 /\n/\nWELOPEN\nI SHUT /\n/\nENDACTIO\n", "ACTIONX in the schedule")]
    [InlineData("WTMULT\nI RATE 2 /\n/\n", "WTMULT in the schedule")]
    [InlineData("WCONPROD\nP2 OPEN BHP /\n/\nWELOPEN\nP2 SHUT 0 0 0 /\n/\n", "'P2' is left out")]
    public void What_an_included_schedule_does_not_apply_is_named(string extra, string warning)
    {
        var parts = Rock.Split("SCHEDULE");
        desk.Write("wells.inc", $"SCHEDULE{parts[1]}WCONINJE\nI WATER OPEN RATE 10 /\n/\nWCONPROD\nP1 OPEN BHP /\n/\n{extra}");
        var call = Call.Of("solve --wells deck --json", desk.Write("case.DATA", $"{parts[0]}INCLUDE\n'wells.inc' /\n"));
        Assert.Equal(["I", "P1"], call.Json["wells"].AsArray().Select(well => (string)well["name"]));
        Assert.Contains(warning, call.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_wells_name_stays_text_in_every_file()
    {
        var wells = desk.Write("wells.csv", "well;i;j;rate;pressure;index\n=<b>&;1;1;1,5;;1\nout;3;1;;0;1\n");
        var call =
            Call.Of("solve --trace --porosity 0.5", desk.Write("rock", "1 2 3\n4 5 6\n"), "--wells", wells, "--out", desk.Out);
        Assert.Equal(0, call.Exit);
        string Text(string name) => File.ReadAllText(Path.Combine(desk.Out, name));
        Assert.DoesNotContain("\n=<b>", Text("allocation.csv"), StringComparison.Ordinal);
        Assert.DoesNotContain("<b>&", Text("report.html"), StringComparison.Ordinal);
        Assert.Contains("time_to_producers", Text("solution.vtr"), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("well,i,j,rate,pressure,index\na,1,1,1,2,1", "", "one rate or one pressure")]
    [InlineData("well,i,j,rate\na,1,1,1", "", "radius or an index")]
    [InlineData("well,i,j,rate,radius\na,1,1,1,5", "", "line 2: A radius of 5")]
    [InlineData("well,i,j,rate,index\na,1,1,1,1\na,1,1,1,1", "", "already")]
    [InlineData("well,rate\na,1", "", "no deck has a well")]
    [InlineData("well,i,j,rate,index\na,1,1,1,1", "", "under the header well,pressure")]
    [InlineData("well,i,j,pressure,index\na,1,1,1,1", " --trace", "Give --porosity")]
    [InlineData("well,i,j,pressure,index\na,1,1,1,1", " --refine 2", "Leave out --refine")]
    public void Bad_wells_are_refused_with_the_cure(string rows, string flags, string words)
    {
        var call = Call.Of($"solve{flags}", desk.Write("rock", "1 2 3\n4 5 6\n"), "--wells", desk.Write("wells.csv", rows));
        Assert.Equal(2, call.Exit);
        Assert.Contains(words, call.Errors, StringComparison.Ordinal);
    }
}
