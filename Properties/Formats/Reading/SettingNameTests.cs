using System.Text.RegularExpressions;
using CemFunctional.Properties.Examples;
using Microsoft.CodeAnalysis.CSharp;
using static CemFunctional.Properties.Reading.Reads;

namespace CemFunctional.Properties.Reading;

/// <summary>The library's messages name its own settings, and the command's name its flags.</summary>
public sealed class SettingNameTests : IDisposable
{
    private static readonly Regex AnyFlag = new($@"--({string.Join('|', FlagNames())})(?![\w=-])");

    private readonly Desk desk = new();

    [Theory]
    [InlineData("Pipeline")]
    [InlineData("Formats")]
    [InlineData("Laws")]
    public void No_text_in_the_library_names_a_flag(string folder)
    {
        var root = Path.Combine(Repository.Root, folder);
        var files = Directory.GetFiles(root, "*.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(root, path))
            .Where(path => path.Split(Path.DirectorySeparatorChar)[0] is not ("bin" or "obj")).ToList();
        Assert.NotEmpty(files);
        var found = files.SelectMany(file => FlagsIn(Repository.Read(folder, file)).Select(flag => $"{file}: {flag}")).ToList();
        Assert.True(found is [], string.Join('\n', found));
    }

    [Fact]
    public void The_scan_sees_each_kind_of_literal_and_nothing_else() => Assert.Equal(
        ["--cells", "--within", "--online-layers", "--size"],
        FlagsIn(""""F("give --cells", $"{a} --within {b}", """--online-layers""", "--size"u8, --layers); // --ky""""));

    [Theory]
    [InlineData("1\n2\n3\n4", "such as ReadOptions.Cells 2x2.", "such as --cells 2x2.")]
    [InlineData("1 2\n3 -4", "give ReadOptions.Missing -4.", "give --missing -4.")]
    public void A_fault_reads_rightly_in_the_library_and_in_the_command(string text, string inLibrary, string inCommand)
    {
        Text(text).Refused(inLibrary);
        Assert.Contains(inCommand, Call.Of("info", desk.Write("rock.txt", text)).Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_warning_reads_rightly_in_the_library_and_in_the_command()
    {
        const string Corners = "1 0\n0 1";
        Text(Corners).Warned("less so with Medium.Refine.", "or give Scheme.TwoPoint.");
        Assert.Matches(@"less so with --refine\..* or give --scheme two-point\.",
            Call.Of("solve --scheme dg", desk.Write("rock.txt", Corners)).Errors);
    }

    [Fact]
    public void The_library_and_the_command_each_count_layers_as_their_own_setting_does()
    {
        const string Flat = "1 2\n3 4";
        Text(Flat, new() { Layer = 2 }).Refused("no layer 2. Give ReadOptions.Layer a number from 0 to 0.");
        Assert.Contains("no layer 3. Give --layer a number from 1 to 1.",
            Call.Of("info --layer 3", desk.Write("rock.txt", Flat)).Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void A_users_text_that_looks_like_a_setting_is_left_alone()
    {
        var call = Call.Of("info --variable ReadOptions.Cells", desk.Write("rock.asc", "ncols 2\nnrows 1\ncellsize 1\n1 2"));
        Assert.Contains("--variable 'ReadOptions.Cells' is not used", call.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void Options_with_other_names_are_other_options()
    {
        var named = new ReadOptions { NameOf = Cli.Flags.NameOf };
        Assert.Equal(named, new() { NameOf = Cli.Flags.NameOf });
        Assert.NotEqual(named, new());
    }

    [Theory]
    [InlineData("-999")]
    [InlineData("1.D+30")]
    [InlineData("1q5")]
    [InlineData("0.1234-100")]
    [InlineData("-nan")]
    [InlineData("-Inf")]
    [InlineData("infinity")]
    public void The_command_reads_a_marker_as_the_readers_do(string text)
    {
        Assert.True(CemFunctional.Reading.Numbers.TryParse(Bytes(text), out var inFile));
        Assert.Equal(inFile, Cli.Values.Marker(text));
    }

    public void Dispose() => desk.Dispose();

    private static IEnumerable<string> FlagNames() =>
        typeof(Cli.Flags).GetFields().Select(field => field.GetValue(null)).OfType<Cli.Flag>().Select(flag => flag.Name);

    private static IEnumerable<string> FlagsIn(string code) => CSharpSyntaxTree.ParseText(code).GetRoot().DescendantTokens()
        .Where(token => token.Kind().ToString().Contains("String", StringComparison.Ordinal))
        .SelectMany(token => AnyFlag.Matches(token.ValueText).Select(match => match.Value));
}
