using System.Text.RegularExpressions;

namespace CemFunctional.Properties.Examples;

/// <summary>The manual's code is taken from scripts that the tests run.</summary>
public sealed partial class SnippetTests
{
    public static TheoryData<string> Pages => [.. Repository.Pages];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_snippet_is_an_excerpt_of_a_script(string page)
    {
        var strays = Strays(Repository.Read(page), Repository.Scripts.Select(script => Repository.Read("Examples", script)));
        Assert.True(strays.Length == 0, $"No script in Examples/ holds these lines of {page}:\n{string.Join("\n---\n", strays)}");
    }

    [Theory]
    [InlineData("```csharp\nb();\nc();\n```", 0)]
    [InlineData("```sh\nls\n```\n\n  ```csharp\n  a();\n  ```", 0)]
    [InlineData("```csharp\na();\nc();\n```", 1)]
    [InlineData("```csharp\nb()\n```", 1)]
    [InlineData("```csharp\nc();\nd();\n```", 1)]
    [InlineData("```cs\ne();\n```\n```C#\ne();\n```\n~~~ csx\ne();\n~~~", 3)]
    [InlineData("```csharp\ne();", 1)]
    public void An_excerpt_is_whole_adjacent_lines_of_one_script(string page, int strays) =>
        Assert.Equal(strays, Strays(page, ["a();\n    b();\n    c();\n", "d();\n"]).Length);

    [Fact]
    public void The_file_based_app_is_the_first_script_under_another_header()
    {
        static string Body(string name) => Repository.Read("Examples", name).Split("\n\n", 2)[1];
        Assert.Equal(Body("FirstSolve.csx"), Body("FirstSolve.cs"));
    }

    [Fact]
    public void The_manual_lists_every_script() =>
        Assert.All(Repository.Scripts, name => Assert.Contains($"(../Examples/{name})", Repository.Read("docs", "scripting.md")));

    [Fact]
    public void Every_package_reference_names_the_current_version()
    {
        var text = Repository.Read("docs", "scripting.md") + Repository.Read("Examples", "FirstSolve.fsx");
        var lines = text.Split("#r \"nuget: ")[1..];
        Assert.NotEmpty(lines);
        var version = typeof(Problem).Assembly.GetName().Version.ToString(3);
        Assert.All(lines, line => Assert.EndsWith($", {version}", line.Split('"')[0]));
    }

    private static string[] Strays(string page, IEnumerable<string> scripts) =>
    [
        .. Snippet().Matches(page).Select(match => match.Groups["code"].Value)
            .Where(code => !scripts.Any(script => Unindented(script).Contains(Unindented(code), StringComparison.Ordinal))),
    ];

    private static string Unindented(string code) =>
        $"\n{string.Join('\n', code.Trim().Split('\n').Select(line => line.Trim()))}\n";

    [GeneratedRegex(@"(?<fence>`{3,}|~{3,}) *(csharp|csx?|c#)( [^\n]*)?\n(?<code>.*?)(\k<fence>|\z)",
        RegexOptions.Singleline | RegexOptions.IgnoreCase)]
    private static partial Regex Snippet();
}
