namespace Benchmark;

/// <summary>What the command line asks for.</summary>
internal sealed record Options(string Cem)
{
    public const string Usage = """
        Give CEM [OPTION...] [ROW...], where CEM is the cem executable.
          --peers FOLDER  a folder that holds data/, and perhaps reference/
          --repeats N     the rounds of the speed table, of which the best time counts; by default 3
          --cores 1|2     only that many cores in the speed table and the traffic; by default both
          --shrink N      divides the sides of the generated media by N, up to 8, for a quick trial
          ROW             a row's name, or speed for the whole speed table; by default every row
        """;

    public string? Peers { get; init; }

    public int Repeats { get; init; } = 3;

    public int[] Cores { get; init; } = Environment.ProcessorCount > 1 ? [1, 2] : [1];

    public int Shrink { get; init; } = 1;

    public string[] Names { get; init; } = [];

    /// <summary>Null if the words do not fit the usage.</summary>
    public static Options? Parse(string[] words) =>
        words is [var cem, .. var rest] && File.Exists(cem) ? new Options(Path.GetFullPath(cem)).With(rest) : null;

    private static int? Count(string word, int most) =>
        int.TryParse(word, out var count) && count >= 1 && count <= most ? count : null;

    private Options? With(string[] words) => words switch
    {
        [] => this,
        ["--peers", var folder, .. var rest] when Directory.Exists(folder) =>
            (this with { Peers = Path.GetFullPath(folder) }).With(rest),
        ["--repeats", var word, .. var rest] when Count(word, int.MaxValue) is { } repeats =>
            (this with { Repeats = repeats }).With(rest),
        ["--cores", var word, .. var rest] when Count(word, Math.Min(2, Environment.ProcessorCount)) is { } cores =>
            (this with { Cores = [cores] }).With(rest),
        ["--shrink", var word, .. var rest] when Count(word, 8) is { } shrink => (this with { Shrink = shrink }).With(rest),
        [var name, .. var rest] when !name.StartsWith('-') => (this with { Names = [.. Names, name] }).With(rest),
        _ => null,
    };
}
