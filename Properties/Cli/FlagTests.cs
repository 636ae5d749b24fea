namespace CemFunctional.Properties;

public class FlagTests
{
    [Theory]
    [InlineData("--theta 1.5 --blocks 80x2 --well 51,1=1 --pressure zmin=1", "--theta:", "--blocks:", "--well:", "--pressure:")]
    [InlineData("--size 1x-1 --refine 0 --threads 0 --memory 4", "--size:", "--refine:", "--threads:", "--memory:")]
    [InlineData("--layers 0 --localization x --tolerance nan --typo", "--layers:", "--localization:", "--tolerance:", "--typo")]
    [InlineData("--modes 2 --mode-threshold 1 --source z --iterations", "--modes:", "--source:", "--iterations:")]
    [InlineData("--pressure xmin=1 --pressure xmin=2 --theta 0 --theta 0.1", "two pressures", "2 times")]
    [InlineData("--source method/channels48.npy --out method/rough.npy", "48x48", "--out:")]
    [InlineData("--method sweep --theta 0.3 --mode-threshold 2", "no use for --theta", "--mode-threshold:")]
    [InlineData("--method fast --localization glued", "--method:", "Give --method sweep")]
    [InlineData("--penalty 0.01", "--penalty:")]
    public void All_faults_are_reported_together(string flags, params string[] words)
    {
        var call = Call.Of($"solve method/rough.npy {flags}");
        Assert.Equal((2, words.Length), (call.Exit, call.Errors.Count(letter => letter == '\n')));
        Assert.All(words, word => Assert.Contains(word, call.Errors, StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("0", 0)]
    [InlineData("500MB", 500_000_000)]
    [InlineData("1.5g", 1_500_000_000)]
    [InlineData("2KiB", 2048)]
    public void Memory_takes_a_unit(string text, long bytes) => Assert.Equal(bytes, Cli.Values.Bytes(text));

    [Theory]
    [InlineData("--iterations 1", 0, "Stopped as asked")]
    [InlineData("--iterations 1 --tolerance 1e-9", 3, "Ran out of iterations")]
    [InlineData("--tolerance 0.01", 0, "Converged")]
    public void The_last_line_and_the_exit_code_say_why_it_stopped(string flags, int exit, string start)
    {
        var call = Call.Of($"solve method/rough.npy {flags}");
        Assert.Equal((exit, ""), (call.Exit, call.Errors));
        Assert.StartsWith(start, call.Output.Split('\n')[^2], StringComparison.Ordinal);
    }

    [Fact]
    public void Control_characters_never_reach_the_terminal() =>
        Assert.Matches(@"^error: a\\u001b\[2J\P{Cc}*\n$", Call.Of("info a\e[2J").Errors);

    [Fact]
    public void Help_has_examples() => Assert.Matches("Examples:\n  cem upscale ", Call.Of("upscale --help").Output);
}
