using FsCheck;
using FsCheck.Fluent;

namespace CemFunctional.Properties.Reading;

public class FormatProperties
{
    private static readonly Dictionary<string, Func<Random, Sample>> Writers = new()
    {
        ["npy"] = Samples.Npy,
        ["table"] = Samples.Table,
        ["eclipse"] = Samples.Deck,
        ["gslib"] = Samples.Gslib,
        ["png"] = Samples.Png,
    };

    private static readonly string[] Splinters =
    [
        "/", "*", "'", "\"", "--", "#", ",", ";", "\n", "\0", "0", "-1", "1e999", "NaN", "99999999999999999999", "3*", "\u00A0",
        "\nBOX\n", "\nEQUALS\n", "\nCOPY\n", "\nINCLUDE\n", "\nENDINC\n", "\nPATHS\n", "\nCARFIN\n", "\nDX\n",
        "\ngrid\n", "(", "x",
    ];

    private static readonly ReadOptions[] SampleOptions =
    [
        null, null, null, new() { Crop = [1..3, 0..2, 1..2] }, new() { Phases = [(0, 0), (1, 1), (2, 5), (255, 1)] },
        new() { Cells = [24, 20, 12] }, new() { Cells = [24, 20, 6], SampleType = "uint16", Crop = [0..^0, 3..9, 1..4] },
    ];

    internal static string[] SampleFiles { get; } =
    [
        .. ((string[])["files", "saved", "misreads"]).SelectMany(folder => Directory.GetFiles(Call.Data(folder)))
            .Order(StringComparer.Ordinal),
    ];

    public static TheoryData<string> Formats => [.. Writers.Keys];

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_field_survives_any_mix_of_legal_spellings(string format) => ForSeeds(1000, random =>
    {
        var sample = Writers[format](random);
        var file = PermeabilityFile.Read("rock", random.Next(4) == 0 ? Reads.Zipped(sample.Content) : sample.Content);
        Assert.Equal(format, file.Good().Format);
        Assert.Equal(sample.Cells, file.Grid().Cells);
        Assert.Equal(sample.Values, file.K());
    });

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_damaged_file_gives_a_field_or_an_error_that_names_it(string format) => ForSeeds(300, random =>
    {
        var whole = Writers[format](random).Content;
        for (var attempt = 0; attempt < 8; attempt++)
        {
            var content = Damaged(random, random.Next(8) == 0 ? Reads.Zipped(whole) : whole);
            var options = random.Pick(null, null, new ReadOptions { Cells = [2, 3] }, new() { Layer = 1, Size = [1, 2] });
            PermeabilityFile.Read("rock", content, options).Match(
                file => Assert.True(file.Medium.ActiveCells > 0),
                error => Assert.StartsWith("rock", error.Message, StringComparison.Ordinal));
        }
    });

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_gzip_file_that_is_cut_off_is_refused(string format) => ForSeeds(50, random =>
    {
        var zipped = Reads.Zipped(Writers[format](random).Content);
        PermeabilityFile.Read("rock", zipped.AsMemory(0, random.Next(2, zipped.Length))).Refused("cut off");
    });

    [Law(cases: 3000)]
    public Property A_damaged_sample_gives_a_field_or_an_error_in_little_memory() => ForAnySeed(random =>
    {
        var path = random.Pick(SampleFiles);
        var content = File.ReadAllBytes(path);
        for (var count = random.Pick(0, 1, 1, 2, 8); count > 0; count--)
            content[random.Next(content.Length)] = random.Pick<byte>(0, 1, 127, 255, (byte)'9', (byte)random.Next(256));
        content = random.Next(2) == 0 ? Damaged(random, content) : content;

        var before = GC.GetAllocatedBytesForCurrentThread();
        var options = random.Pick(SampleOptions);
        PermeabilityFile.Read(path, content, options, other => File.Exists(other) ? File.ReadAllBytes(other) : null).Match(
            file => Assert.True(file.Medium.ActiveCells > 0),
            error => Assert.StartsWith(Path.GetDirectoryName(path), error.Message, StringComparison.Ordinal));
        Assert.True(GC.GetAllocatedBytesForCurrentThread() - before < 4e9, path);
    });

    [Law(cases: 300)]
    public Property A_damaged_image_is_never_misread() => ForAnySeed(random =>
    {
        var sample = Samples.Png(random);
        PermeabilityFile.Read("rock", Damaged(random, sample.Content))
            .IfSucc(file => Assert.Equal(sample.Values, file.Medium.Permeability(Axis.X)));
    });

    [Law(cases: 2000)]
    public Property Any_text_is_a_formula_or_an_error_with_a_position() => ForAnySeed(random =>
    {
        string[] words = ["x", "z", "1", ".", "2e", "-", "^", "*", "(", ")", ",", "<", "&&", "if(", "min(", "sin", "pi", " "];
        Formula.OfPosition(string.Concat(random.GetItems(words, random.Next(9))), 2).Match(
            formula => Assert.Equal(formula(new(1, 2)), formula(new(1, 2, 3))),
            error => Assert.Contains("position", error.Message, StringComparison.Ordinal));
    });

    internal static Property ForAnySeed(Action<Random> law) =>
        Prop.ForAll(Gen.Choose(0, int.MaxValue - 1).ToArbitrary(), seed => law(new Random(seed)));

    private static void ForSeeds(int count, Action<Random> law) =>
        ForAnySeed(law).Check(Config.QuickThrowOnFailure.WithMaxTest(count).WithReplay(1, 3).WithQuietOnSuccess(true));

    private static byte[] Damaged(Random random, byte[] content)
    {
        var start = random.Next(content.Length + 1);
        var end = random.Pick(start, start, Math.Min(start + 1, content.Length), random.Next(content.Length + 1), content.Length);
        byte[] damaged = [.. content[..start], .. random.Pick([], [(byte)random.Next(256)], Reads.Bytes(random.Pick(Splinters))),
            .. content[end..]];
        return random.Next(3) == 0 ? Damaged(random, damaged) : damaged;
    }
}
