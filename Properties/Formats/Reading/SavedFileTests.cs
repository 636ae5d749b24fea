using static CemFunctional.Properties.Reading.Reads;

namespace CemFunctional.Properties.Reading;

/// <summary>
/// The files under Data/saved were written with SciPy, NumPy, h5py, netCDF4, tifffile, Pillow, GDAL and Octave. Their cells count
/// from 1.
/// </summary>
public class SavedFileTests
{
    [Theory]
    [InlineData("compressed.mat")]
    [InlineData("structure.mat")]
    [InlineData("compressed.npz")]
    [InlineData("chunked.h5")]
    [InlineData("packed.h5")]
    [InlineData("deflated.tif")]
    [InlineData("tiled.tif")]
    [InlineData("imagej.tif")]
    [InlineData("ome.tif")]
    [InlineData("turned.nc")]
    [InlineData("bare.nc")]
    [InlineData("one-directory.tif")]
    [InlineData("truncated-be.tif")]
    [InlineData("fortran.npy")]
    public void Every_cell_is_in_its_place(string name)
    {
        Assert.Equal<int>([4, 3, 2], Saved(name).Grid().Cells);
        Assert.Equal(Enumerable.Range(1, 24).Select(value => (double)value), Saved(name).K());
    }

    [Theory]
    [InlineData("marked.h5")]
    [InlineData("marked.tif")]
    [InlineData("big-endian-chunks.h5")]
    public void A_files_own_marker_is_honoured(string name) => Assert.Equal([1, 0, 3, 4, 5], Saved(name).K()[..5]);

    // The first three are what netCDF4 for Python gives.
    [Theory]
    [InlineData("several", new double[] { 1, 0, 3, 4, 0, 6 })]
    [InlineData("least", new[] { 0, 0, 1.5, 2, 2.5, 3 })]
    [InlineData("unwritten", new double[] { 1, 2, 3, 0, 0, 0 })]
    [InlineData("unpacked", new[] { 0.5, 1, 1.5, 2, 0, 0 })]
    [InlineData("wide", new[] { 0, 2e4, 3e4, 4e4, 5e4, 0 })]
    public void Each_of_netCDFs_ways_to_mark_missing_data_is_honoured(string name, double[] values) =>
        Assert.Equal(values, Saved("markers.nc", new() { Variable = name }).K());

    [Fact]
    public void A_cell_that_one_component_marks_as_missing_is_inactive()
    {
        var file = Saved("markers.nc", new() { Variable = "unwritten, several" });
        Assert.Equal([1, 0, 3, 0, 0, 0], file.K(Axis.Y));
    }

    [Fact]
    public void A_raster_in_degrees_has_square_cells_and_one_with_a_negative_height_stays_north_up()
    {
        var (degrees, negative) = (Misread("degrees.tif"), Misread("negscale.tif"));
        degrees.Warned("degrees", "ReadOptions.Size");
        negative.Warned("north");
        Assert.Equal<double>([1, 0.75], degrees.Grid().Size);
        Assert.Equal(degrees.K(), negative.K());
    }

    [Fact]
    public void An_image_gives_its_pixel_size_and_its_grey_levels()
    {
        Assert.Equal<double>([20, 6], Saved("marked.tif").Grid().Size);
        Assert.Equal([10 / 255.0, 20 / 255.0], Saved("grey.tif").K()[..2]);
    }

    [Fact]
    public void The_coordinates_of_netCDF_give_the_widths()
    {
        Assert.Equal<double>([40, 60, 4], Saved("turned.nc").Grid().Size);
        Saved("turned.nc").Warned("'m' and 'ft'");
        Assert.Equal<double>([1, 0.75, 0.5], Saved("bare.nc").Grid().Size);
        Assert.Equal<double>([1, 0.75], Saved("degrees.nc").Grid().Size);
        Saved("degrees.nc").Warned("'lon' gives no lengths");
    }

    [Theory]
    [InlineData("integers.tif")]
    [InlineData("classes.tif")]
    [InlineData("scaled.tif")]
    [InlineData("south-up.tif")]
    [InlineData("mirrored.tif")]
    public void A_raster_from_a_GIS_holds_values_and_lies_as_on_its_map(string name)
    {
        Assert.Equal([1, 0, .. Enumerable.Range(3, 10)], Saved(name).K());
        Assert.Equal<double>([40, 60], Saved(name).Grid().Size);
    }

    [Theory]
    [InlineData("channels.tif", "2 axes")]
    [InlineData("times.tif", "2 axes")]
    [InlineData("ome-channels.tif", "2 axes")]
    [InlineData("only-circle.h5", "'k' leads round in a circle")]
    [InlineData("volume.tif", "a page for each layer")]
    [InlineData("workspace.mat", "save -v7")]
    public void What_would_pass_for_layers_or_rows_is_refused(string name, string cause) => Saved(name).Refused(cause);

    // The last one's circle runs through a second file, which also holds its array.
    [Theory]
    [InlineData("circle.h5", 24)]
    [InlineData("circles.h5", 4)]
    [InlineData("relative-circle.h5", 24)]
    [InlineData("hard-circle.h5", 24)]
    [InlineData("old-into-new.h5", 24)]
    [InlineData("ring-a.h5", 24)]
    public void A_circle_of_links_is_passed_over(string name, int cells)
    {
        Saved(name).Warned("leads round in a circle");
        Assert.Equal(cells, Saved(name).K().Length);
    }

    [Fact]
    public void A_row_for_each_cell_as_in_MRST_needs_its_shape()
    {
        Saved("mrst.mat").Warned("give ReadOptions.Cells");
        var shaped = PermeabilityFile.Load(Call.Data("saved/mrst.mat"), new() { Cells = [5, 4, 3] });
        Assert.Equal(Enumerable.Range(121, 60).Select(value => (double)value), shaped.K(Axis.Z));
    }

    [Theory]
    [InlineData("ncols 2\nnrows 2\ncellsize 1\nNODATA_value -1\n1 -1 3\n4\n", new double[] { 3, 4, 1, 0 })]
    [InlineData("north: 2\nsouth: 0\neast: 2\nwest: 0\nrows: 2\ncols: 2\n1 2\n3 4\n", new double[] { 3, 4, 1, 2 })]
    [InlineData("DSAA\n2 2\n0 1\n0 1\n1 4\n1 1.70141e38\n3 4\n", new double[] { 1, 0, 3, 4 })]
    public void Text_rasters_keep_north_up(string text, double[] values) => Assert.Equal(values, Text(text).K());

    [Theory]
    [InlineData("x,y,k\nm,m,mD\n1,1,4\n0,0,1\n0,1,3\n1,0,2\n")]
    [InlineData("\t0\t1\n\n0\t1\t2\n1\t3\t4\n")]
    public void A_line_below_the_headings_does_not_hide_them(string text) => Assert.Equal([1, 2, 3, 4], Text(text).K());

    [Theory]
    [InlineData("1e30")]
    [InlineData("3.4028235e38")]
    [InlineData("-999")]
    public void An_obvious_marker_is_refused_until_it_is_named(string marker)
    {
        var text = $"1 2\n{marker} 4\n";
        Text(text).Refused("ReadOptions.Missing");
        var named = new ReadOptions { Missing = double.Parse(marker, System.Globalization.CultureInfo.InvariantCulture) };
        Assert.Equal([1, 2, 0, 4], Text(text, named).K());
    }

    [Theory]
    [InlineData("1 0.5 0.7\n2 0.5 0.7\n3 0.5 0.7\n4 0.5 0.7\n")]
    [InlineData("a b\n3 0.5 0.7\n1 0.5 0.7\n4 0.5 0.7\n")]
    public void Row_labels_that_cannot_be_told_from_rock_get_a_warning(string text) => Text(text).Warned("counts the rows");

    [Fact]
    public void Labels_without_values_are_refused() => Text("\"V1\" \"V2\"\nEQUALS\n\"1\" #1\n").Refused("no values");

    [Fact]
    public void A_shape_beyond_the_limit_is_refused() => Text("ncols 100000\nnrows 100000\n1 2\n").Refused("limit");
}
