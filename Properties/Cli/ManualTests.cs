using System.Text.RegularExpressions;
using CemFunctional.Properties.Examples;

namespace CemFunctional.Properties;

/// <summary>The manual's commands run, and print what it says they do.</summary>
public sealed partial class ManualTests
{
    public static TheoryData<string> Pages => [.. Repository.Pages.Where(page => Command().IsMatch(Repository.Read(page)))];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_command_succeeds_and_prints_the_lines_quoted_after_it(string page)
    {
        foreach (Match command in Command().Matches(Repository.Read(page)))
        {
            using var desk = new Desk();
            var words = Word().Matches(command.Groups["words"].Value).Select(word => word.Value.Trim('"'))
                .Select(word => word == "results" ? desk.Out : word.Contains('/') ? Path.Combine(Repository.Root, word) : word);
            var call = Call.Of([.. words]);
            Assert.True(call.Exit == 0, $"{command.Groups["words"]}: {call.Errors}");
            foreach (var line in command.Groups["quoted"].Value.Split('\n', StringSplitOptions.RemoveEmptyEntries))
                Assert.Contains(line, call.Output, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void Every_link_leads_to_a_file() => Assert.All(Repository.Pages, page =>
        Assert.All(Link().Matches(Repository.Read(page)), link => Assert.True(
            Path.Exists(Path.Combine(Repository.Root, Path.GetDirectoryName(page), link.Groups[1].Value)), $"{page}: {link}")));

    [GeneratedRegex(
        @"^(cem|dotnet run --project Cli --) (?<words>.+)(\n```\n\n```text\n(?<quoted>[^`]*))?", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex("\"[^\"]*\"|\\S+")]
    private static partial Regex Word();

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)")]
    private static partial Regex Link();
}
