using System.Text.Json.Nodes;
using CemFunctional.Cli;

namespace CemFunctional.Properties;

/// <summary>One run of the tool, in this process. A word such as method/cube.npy names a file under Data.</summary>
internal sealed record Call(int Exit, string Output, string Errors)
{
    public JsonNode Json => JsonNode.Parse(Output);

    public static string Data(string path) => Path.Combine(AppContext.BaseDirectory, "Data", path);

    public static Call Of(string line, params string[] more) => Of([.. line.Split(' '), .. more]);

    /// <summary>Ctrl-C is pressed once standard output holds <paramref name="interruptAt"/>.</summary>
    public static Call Of(string[] words, string interruptAt = null) => Of(Ranks.Alone, words, interruptAt);

    /// <summary>The same on several ranks, which must all end alike. Only the first prints, and only it is interrupted.</summary>
    public static Call On(int count, string[] words, string interruptAt = null) => On(count, _ => words, interruptAt);

    public static Call On(int count, Func<int, string[]> wordsOfRank, string interruptAt = null)
    {
        var calls = ThreadRanks.Run(count, ranks => Of(ranks, wordsOfRank(ranks.Rank), interruptAt));
        Assert.All(calls[1..], call => Assert.Equal(new(calls[0].Exit, "", ""), call));
        return calls[0];
    }

    private static Call Of(Ranks ranks, string[] words, string interruptAt)
    {
        using var interruption = new CancellationTokenSource();
        using var output = new Screen(interruptAt, interruption);
        using var errors = new StringWriter();
        static bool IsSample(string word) => word.Split('/') is ["method" or "quirks" or "files" or "misreads", _];
        var located = Array.ConvertAll(words, word => IsSample(word) ? Data(word) : word);
        var terminal = new Terminal(output, errors, isInteractive: false) { IsSilent = ranks.Rank > 0 };
        var exit = Tool.Run(located, terminal, ranks, interruption.Token);
        return new((int)exit, output.ToString(), errors.ToString());
    }

    public static string Timeless(JsonNode result)
    {
        Assert.True(result.AsObject().Remove("seconds"));
        return result.ToJsonString();
    }

    private sealed class Screen(string cue, CancellationTokenSource interruption) : StringWriter
    {
        public override void Write(string value)
        {
            base.Write(value);
            if (cue is not null && value.Contains(cue, StringComparison.Ordinal))
                interruption.Cancel();
        }
    }
}
