using CemFunctional.Reading;
using static CemFunctional.Properties.Reading.Reads;

namespace CemFunctional.Properties.Reading;

public sealed class ImageTests : IDisposable
{
    private static readonly double[] Pores = Misread("zero-one.tif").K();

    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Theory]
    [InlineData("mask.tif")]
    [InlineData("one-directory.tif")]
    [InlineData("slices")]
    [InlineData("spaced.tif")]
    public void One_scan_is_the_same_however_it_is_saved(string name) => Assert.Equal(Pores, Misread(name).K());

    [Theory]
    [InlineData("white-is-zero.tif")]
    [InlineData("inverting.tif")]
    public void A_colour_table_changes_no_value(string name)
    {
        Assert.Equal(Enumerable.Range(1, 24).Select(value => 10 * value / 255.0), Saved(name).K());
        Saved(name).Noted("without its colour table");
    }

    [Fact]
    public void Labels_are_taken_as_stored_unless_a_transform_asks_for_grey_levels()
    {
        Assert.Equal([1, 2, 3, 0, 1], Saved("labels.png").K()[..5]);
        var labels = Misread("labels.tif");
        labels.Noted("below 16");
        Assert.Equal([0, 1, 2], labels.K().Distinct().Order());

        var grey = Misread("labels.tif", new() { Transform = level => level });
        grey.Warned("ReadOptions.Phases");
        Assert.Equal(labels.K().Select(label => label / 255), grey.K());
    }

    [Fact]
    public void Phases_go_by_stored_values_and_leave_none_out()
    {
        var swapped = Misread("slices", new() { Phases = [(0, 3), (255, 0)] });
        Assert.Equal(Pores.Select(pore => 3 - 3 * pore), swapped.K());
        swapped.Noted(FormattableString.Invariant($"0 is taken as the pores, which make up {100 - 100 * Pores.Average():G3}%"));
        Misread("slices").Noted("value 255 is", "ReadOptions.Phases 0=1,255=0");
        Misread("labels.tif", new() { Phases = [(1, 1)] }).Refused("holds 0, 1, 2", "not list 0, 2");
        Assert.Equal([5, 0, 0, 5], Text("2 9\n7 2", new() { Phases = [(2, 5), (7, 0)], Missing = 9 }).K());
    }

    [Fact]
    public void Phases_that_contradict_themselves_are_refused()
    {
        Misread("labels.tif", new() { Phases = [(0, 1), (0, 2)] }).Refused("twice");
        Misread("labels.tif", new() { Phases = [(0, -1)] }).Refused("gets -1");
        Misread("labels.tif", new() { Phases = [(0, 1)], Transform = Math.Exp }).Refused("Give one of them");
    }

    [Theory]
    [InlineData("units.ome.tif", 0.5, 0.25, 2, null)]
    [InlineData("no-depth.tif", 0.5, 0.5, 0.5, "taken as cubes")]
    [InlineData("printer.tif", 0.003333333, 0.003333333, 0.003333333, "taken as cubes")]
    public void Voxels_have_the_spacing_that_the_stack_states_or_are_cubes(string name, double x, double y, double z, string note)
    {
        var file = Saved(name);
        Assert.Equal([4 * x, 3 * y, 2 * z], file.Grid().Size, (one, other) => Math.Abs(one - other) < 1e-12);
        Assert.Empty(file.Good().Warnings);
        Assert.Equal(note is null ? 0 : 1, file.Good().Notes.Count(text => text.Contains(note ?? "", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("series.ome.tif", "2 series", 4)]
    [InlineData("only-channels.ome.tif", "2 channels", 2)]
    public void Series_and_channels_are_no_layers_unless_a_shape_says_so(string name, string cause, int pages)
    {
        Saved(name).Refused(cause, $"ReadOptions.Cells 4x3x{pages}");
        Assert.Equal(150 * pages, Saved(name, new() { Cells = [4, 3, pages] }).K().Sum());
    }

    [Fact]
    public void Pages_that_may_be_no_layers_are_remarked_on()
    {
        Saved("appended.tif").Warned("describes 2 layers", "4 pages");
        Saved("one-directory.tif").Noted("channels or times");
    }

    [Fact]
    public void A_stack_in_one_directory_that_is_cut_off_is_refused() =>
        PermeabilityFile.Read("rock", File.ReadAllBytes(Call.Data("misreads/one-directory.tif")).AsMemory(..^1))
            .Refused("12 layers");

    [Theory]
    [InlineData(null, new byte[] { 1, 0, 255, 7 }, new double[] { 1, 0, 255, 7 })]
    [InlineData("uint16", new byte[] { 0x1F, 0x8B, 0, 0, 0, 1, 2, 0 }, new double[] { 35615, 0, 256, 2 })]
    [InlineData("uint16be", new byte[] { 0, 0, 0, 16, 0, 1, 2, 0 }, new double[] { 0, 16, 1, 512 })]
    [InlineData("int8", new byte[] { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12 }, new double[] { 1, 2, 3, 4 })]
    public void A_raw_volume_takes_its_shape_and_type(string type, byte[] bytes, double[] values) =>
        Assert.Equal(values, PermeabilityFile.Read("rock", bytes, new() { Cells = [2, 2], SampleType = type }).K());

    [Fact]
    public void A_raw_volume_that_does_not_fit_says_what_would()
    {
        PermeabilityFile.Read("rock", new byte[27]).Refused("ReadOptions.Cells 3x3x3");
        PermeabilityFile.Read("rock", new byte[8], new() { Cells = [2, 2] }).Refused("8 bytes", "uint16 or int16");
        PermeabilityFile.Read("rock", new byte[8], new() { Cells = [2, 2], SampleType = "word" }).Refused("'word' is no type");
        Assert.Equal([5, 5, 5, 5], Text("4*5\n", new() { Cells = [2, 2] }).K());
    }

    [Fact]
    public void A_folder_with_a_gap_gets_a_warning_and_one_with_a_stranger_is_refused()
    {
        Directory.CreateDirectory(desk.Out);
        foreach (var name in (string[])["s1.tif", "s2.tif", "s10.tif"])
            File.Copy(Call.Data($"misreads/slices/{name}"), Path.Combine(desk.Out, name));
        File.WriteAllText(Path.Combine(desk.Out, "scan.log"), "no slice");
        PermeabilityFile.Load(desk.Out).Warned("'s2.tif' is followed by 's10.tif'");
        Assert.Equal(Pores[(9 * 480)..(10 * 480)], PermeabilityFile.Load(desk.Out).K()[(2 * 480)..]);

        File.Copy(Quirk("stripes.png"), Path.Combine(desk.Out, "t.png"));
        PermeabilityFile.Load(desk.Out).Refused("t.png", "8x6");
    }

    [Law(cases: 400)]
    public Property A_crop_holds_the_same_cells_as_the_whole_file() => FormatProperties.ForAnySeed(random =>
    {
        var path = random.Pick([.. FormatProperties.SampleFiles, Call.Data("misreads/slices")]);
        var loaded = PermeabilityFile.Load(path);
        if (loaded.IsFail || loaded.Good() is not { Medium: { HasTies: false } whole } read)
            return;
        var low = GridIndex.From(axis => random.Next(whole.Grid.Shape[axis]));
        var box = new Numerics.Box(low, GridIndex.From(axis => random.Next(low[axis], whole.Grid.Shape[axis]) + 1));
        var crop = whole.Grid.Axes.Select(axis => box.Low[(int)axis]..box.High[(int)axis]).ToArray();
        if (read.Format is "png" or "tiff" or "slices")
            crop[1] = (whole.Grid.Shape.Y - box.High.Y)..(whole.Grid.Shape.Y - box.Low.Y);
        double[] Expected(Axis axis) => [.. box.ToArray().Select(cell => whole.Permeability(axis)[whole.Grid.Number(cell)])];

        var part = PermeabilityFile.Load(path, new() { Crop = [.. crop] });

        // A dark corner of a grey image counts as labels.
        if (part.IsFail)
            Assert.All(whole.Grid.Axes, axis => Assert.All(Expected(axis), value => Assert.Equal(0, value)));
        else if (part.Good().Notes.Count(IsOfLabels) == read.Notes.Count(IsOfLabels))
            Assert.All(whole.Grid.Axes, axis => Assert.Equal(Expected(axis), part.K(axis)));
    });

    [Fact]
    public void A_crop_of_a_volume_that_is_too_large_to_hold_reads_only_itself()
    {
        using var volume = new Endless(length: 2048L * 2048 * 2048);
        using var content = Content.Of("scan.raw", volume);
        var request = Request.For("scan.raw", new() { Cells = [2048, 2048, 2048], Crop = [3..7, 5..7, 2046..2048] });

        var values = AnyFormat.Read(request, content).Components[0];

        Assert.Equal(Endless.ByteAt(3 + 2048 * (5 + 2048L * 2046)), values[0]);
        Assert.Equal(Endless.ByteAt(6 + 2048 * (6 + 2048L * 2047)), values[^1]);
        Assert.InRange(volume.BytesRead, values.Length, 5000);
    }

    [Fact]
    public void Files_that_go_with_a_cropped_image_give_the_same_cells()
    {
        var rock = Saved("inverting.tif", new() { Crop = [1..3, 0..1, 1..2] }).Good();
        Assert.Equal<double>([220 / 255.0, 230 / 255.0], rock.Medium.Permeability(Axis.X));
        Assert.Equal<double>([22, 23], CellField.Load(Call.Data("saved/fortran.npy"), rock.Options).Good().Values);
        var withArray = PermeabilityFile.Load(Call.Data("saved/inverting.tif"), rock.Options, ky: Call.Data("saved/fortran.npy"));
        Assert.Equal([22, 23], withArray.K(Axis.Y));
    }

    [Fact]
    public void An_image_becomes_one_array_of_doubles()
    {
        var bytes = new byte[100 * 100 * 100];
        new Random(1).NextBytes(bytes.AsSpan(0, 100));
        var options = new ReadOptions { Cells = [100, 100, 100], Transform = level => 1 + level };
        var before = GC.GetAllocatedBytesForCurrentThread();
        PermeabilityFile.Read("rock", bytes, options).Good();
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 8 * bytes.Length, 11 * bytes.Length);
    }

    private static bool IsOfLabels(string note) => note.Contains("below 16", StringComparison.Ordinal);

    // A file whose bytes follow from their places.
    private sealed class Endless(long length) : MemoryStream
    {
        public long BytesRead { get; private set; }

        public override long Length => length;

        public override long Position { get; set; }

        public static byte ByteAt(long place) => (byte)(place % 251);

        public override int Read(Span<byte> buffer)
        {
            foreach (ref var each in buffer)
                each = ByteAt(Position++);
            BytesRead += buffer.Length;
            return buffer.Length;
        }
    }
}
