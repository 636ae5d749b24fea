using System.Text.Json.Nodes;

namespace CemFunctional.Properties;

/// <summary>Standard error, the JSON and the report hold the same warnings and notes.</summary>
public sealed class RemarkTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData("solve misreads/HOLE.DATA --pressure xmin=0 --wells", "The wells have no units")]
    [InlineData("solve method/cube.npy --well 2,2=1", "fixed share")]
    [InlineData("solve misreads/pocket.txt --pressure xmin=1", "Sealed pockets")]
    [InlineData("solve method/rough.npy --pressure xmin=1 --pressure xmax=0 --iterations 0 --tolerance 1e-9", "Ran out of")]
    [InlineData("upscale channels --cells 32x32", "The true value along x")]
    [InlineData("upscale misreads/grains.npy", "not a Stokes")]
    [InlineData("upscale quirks/plain.csv", "wells.csv is not from this run")]
    public void Every_one_reaches_the_JSON_and_the_report(string line, string words)
    {
        Directory.CreateDirectory(desk.Out);
        var wells = desk.Write("out/wells.csv", "well,i,j,k,rate,index\nA,1,1,1,1,1\n");
        string[] file = line.EndsWith("--wells", StringComparison.Ordinal) ? [wells] : [];

        var call = Call.Of(line, [.. file, "--json", "--out", desk.Out]);

        Assert.Contains(words, call.Errors, StringComparison.Ordinal);
        var page = Written.Data(File.ReadAllText(Path.Combine(desk.Out, "report.html")));
        string[] ending = (bool)page["fellShort"] ? [$"warning: {page["stop"]}"] : [];
        var printed = call.Errors.Trim().Split('\n').Order().ToArray();
        Assert.Equal(printed, Remarks(call.Json).Order());
        Assert.Equal(printed, Remarks(page).Concat(ending).Order());
    }

    private static IEnumerable<string> Remarks(JsonNode holder) =>
        from kind in (string[])["warning", "note"]
        from text in holder[$"{kind}s"]?.AsArray() ?? []
        select $"{kind}: {text}";
}
