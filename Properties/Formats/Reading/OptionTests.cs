using System.Runtime.InteropServices;
using CemFunctional.Reading;
using static CemFunctional.Properties.Reading.Reads;

namespace CemFunctional.Properties.Reading;

public class OptionTests
{
    private static readonly byte[] Column = Samples.Npy("|i1", "4, 1, 2", [1, 2, 3, 4, 5, 6, 7, 0xFF]);

    [Fact]
    public void The_default_size_is_decided_after_the_layer()
    {
        var file = PermeabilityFile.Read("rock", Column, new() { Layer = 1 });
        Assert.Equal([3, 4], file.K());
        Assert.Equal<double>([1, 0.5], file.Grid().Size);
    }

    [Theory]
    [InlineData(new double[] { 6, 7 })]
    [InlineData(new double[] { 6, 7, 8 })]
    public void A_layer_takes_two_extents_or_three(double[] size) =>
        Assert.Equal<double>([6, 7], PermeabilityFile.Read("rock", Column, new() { Layer = 0, Size = [.. size] }).Grid().Size);

    [Fact]
    public void Options_that_do_not_fit_name_their_flag()
    {
        PermeabilityFile.Read("rock", Column, new() { Layer = 4 }).Refused("layer 4", "ReadOptions.Layer", "0 to 3");
        PermeabilityFile.Read("rock", Column, new() { Layer = 3 }).Refused("-1 in cell 2,1,4", "ReadOptions.Transform");
        PermeabilityFile.Read("rock", Column, new() { Size = [1, 1] }).Refused("ReadOptions.Size");
        PermeabilityFile.Read("rock", Column, new() { Size = [1, 0, 1] }).Refused("ReadOptions.Size");
        PermeabilityFile.Read("rock", Column, new() { Cells = [4, 1, 2] }).Refused("2x1x4", "ReadOptions.Cells");
        PermeabilityFile.Read("rock", Column, new() { Cells = [0, 1] }).Refused("ReadOptions.Cells");
        PermeabilityFile.Read("rock", Column, new() { Transform = Math.Sqrt }).Refused("NaN in cell 2,1,4", "of -1");
    }

    [Fact]
    public void Arrays_that_are_no_fields_are_refused()
    {
        PermeabilityFile.Read("rock", Samples.Npy("<c8", "1, 1", new byte[8])).Refused("'<c8'");
        PermeabilityFile.Read("rock", Samples.Npy("<f8", "2, 2", new byte[31])).Refused("32 bytes", "31");
        PermeabilityFile.Read("rock", Samples.Npy("<f8", "99999, 99999", [])).Refused("limit");
        PermeabilityFile.Read("rock", Samples.Npy("|u1", "4,", [1, 2, 3, 4])).Refused("ReadOptions.Cells");
    }

    [Fact]
    public void An_isotropic_medium_keeps_one_array()
    {
        var medium = Text("1 2\n3 4", new() { Transform = value => 2 * value }).Good().Medium;
        Assert.Same(ImmutableCollectionsMarshal.AsArray(medium.Permeability(Axis.X)),
            ImmutableCollectionsMarshal.AsArray(medium.Permeability(Axis.Y)));
    }

    [Fact]
    public void A_separate_file_gives_a_component_and_must_fit()
    {
        var file = PermeabilityFile.Load(Quirk("missing-permy.grdecl"), ky: Quirk("plain.csv"));
        Assert.Equal([1.5, 20, 0.25, 1.5, 20, 0.25], file.K(Axis.Y));
        Assert.Empty(file.Good().Warnings);
        PermeabilityFile.Load(Quirk("plain.csv"), ky: Quirk("stripes.png")).Refused("stripes.png", "8x6", "3x2");
        PermeabilityFile.Load(Quirk("plain.csv"), ky: Quirk("transposed.txt")).Refused("rows have 2 values, not 3");
        PermeabilityFile.Load(Quirk("plain.csv"), ky: Quirk("negative.txt")).Refused("negative.txt: ky is -999");
    }

    [Fact]
    public void An_image_is_read_as_grey_levels() => Assert.Equal(
        [.. Enumerable.Repeat(1.0, 12), .. Enumerable.Repeat(100.0, 36)],
        PermeabilityFile.Load(Quirk("stripes.png"), new() { Transform = grey => 1 + 99 * grey }).K().Order());

    [Fact]
    public void One_of_several_GSLIB_variables_must_be_chosen()
    {
        const string Two = "2 1 1\n2\nporo\nperm\n0.1 5\n0.2 6";
        Text(Two).Refused("'poro', 'perm'", "ReadOptions.Variable");
        Assert.Equal([5, 6], Text(Two, new() { Variable = "PERM" }).K());
        Assert.Equal([0.1, 0.2], Text(Two, new() { Variable = "1" }).K());
        Text("2 1 1\n1\nk\n1\n2\n3\n4\n5\n6").Refused("6 values", "2x1");
        Assert.Equal([1, 3, 2, 4], Text("2 2 1\n3\nx\ny\nk\n0 0 1\n0 1 2\n1 0 3\n1 1 4").K());
    }

    [Fact]
    public void A_source_keeps_its_signs_and_follows_the_layer()
    {
        var options = new ReadOptions { Cells = [2, 1, 4], Layer = 3, Transform = Math.Exp };
        var field = CellField.Read("source", Column, options).Good();
        Assert.Equal<double>([7, -1], field.Values);
        Assert.Equal<int>([2, 1], field.Cells);
        Assert.Equal(field, CellField.Read("source", Bytes("7 -1"), options).Good());
        CellField.Read("source", Bytes("1 2\ninf 4")).Refused("cell 1,2");
    }

    [Fact]
    public void Gzip_members_join_and_are_limited()
    {
        byte[] joined = [.. Zipped(Bytes("1 2\n")), .. Zipped(Bytes("3 4\n"))];
        Assert.Equal([1, 2, 3, 4], PermeabilityFile.Read("rock", joined).K());
        Assert.Contains("limit", Assert.Throws<CemException>(() => Gzip.Unzip("rock", joined, limit: 7)).Message);
    }
}
