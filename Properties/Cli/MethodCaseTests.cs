using System.Text.Json.Nodes;

namespace CemFunctional.Properties;

public class MethodCaseTests
{
    // The values come from an independent implementation on general sparse matrices.
    private static readonly JsonObject Cases = JsonNode.Parse(File.ReadAllText(Call.Data("method/cases.json"))).AsObject();

    private static readonly Dictionary<string, JsonNode> FileCases = ((string[])["files", "misreads"])
        .SelectMany(folder => JsonNode.Parse(File.ReadAllText(Call.Data($"{folder}/cases.json"))).AsObject()).ToDictionary();

    public static TheoryData<string> FileNames => [.. FileCases.Select(entry => entry.Key)];

    public static TheoryData<string> Names => [.. Cases.Select(entry => entry.Key)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Every_step_agrees_with_an_independent_implementation(string name)
    {
        var call = Call.Of([.. Cases[name]["args"].AsArray().Select(word => (string)word), "--json"]);
        Assert.Equal((0, ""), (call.Exit, call.Errors));
        AssertHolds(Cases[name]["expect"], call.Json);
    }

    [Theory]
    [MemberData(nameof(FileNames))]
    public void Files_as_other_programs_save_them_give_their_values(string name)
    {
        var call = Call.Of([.. FileCases[name]["args"].AsArray().Select(word => (string)word), "--json"]);
        Assert.Equal(0, call.Exit);
        AssertHolds(FileCases[name]["expect"], call.Json);
    }

    [Fact]
    public void Both_media_behave_as_the_papers_do()
    {
        var examples = Call.Of("paper --json").Json["examples"].AsArray();

        var runs = examples.SelectMany(example => example["runs"].AsArray()).ToArray();
        Assert.Equal([0, 0.3, 0.6, 0, 0.3, 0.6], runs.Select(run => (double)run["theta"]));
        Assert.All(runs, run => Assert.Equal(512, (int)run["steps"][0]["dofs"]));
        Assert.InRange((double)runs[0]["steps"][3]["energy_error"], 0, 0.00242581);
        Assert.InRange((double)runs[3]["steps"][3]["energy_error"], 0, 0.00308805);
        Assert.All([runs[1], runs[2], runs[4], runs[5]], run => Assert.Equal((double)run["theta"], (double)run["rate"], 0.12));
    }

    private static void AssertHolds(JsonNode expected, JsonNode found)
    {
        switch (expected)
        {
            case JsonObject members:
                Assert.All(members, member => AssertHolds(member.Value, found[member.Key]));
                break;
            case JsonArray items:
                Assert.Equal(items.Count, found.AsArray().Count);
                Assert.All(items, (item, at) => AssertHolds(item, found[at]));
                break;
            case JsonValue value when !value.TryGetValue(out int _) && value.TryGetValue(out double number):
                var floor = value.GetPath().EndsWith("_error", StringComparison.Ordinal) ? 2e-7 : 0;
                Assert.Equal(number, (double)found, 1e-3 * Math.Abs(number) + floor);
                break;
            default:
                Assert.Equal(expected.ToJsonString(), found.ToJsonString());
                break;
        }
    }
}
