using System.Text;
using CemFunctional.Formats;
using static CemFunctional.Properties.Reading.Reads;

namespace CemFunctional.Properties.Reading;

/// <summary>The files under Data/saved/vtk were written with VTK 9.1. Their cells count from 1.</summary>
public class VtkTests
{
    private const string Head = "# vtk DataFile Version 3.0\n\nASCII\nDATASET ";
    private const string Image = Head + "STRUCTURED_POINTS\nDIMENSIONS 3 2 1\n", Cells = Image + "CELL_DATA 2\n";

    private static IEnumerable<double> Counted(int count, double step = 1) => Enumerable.Range(1, count).Select(n => n * step);

    [Theory]
    [InlineData("text.vtk", 10)]
    [InlineData("binary.vtk", 5)]
    [InlineData("text.vti", 10)]
    [InlineData("inline-zlib.vtr", 5)]
    [InlineData("raw-zlib-big-endian.vti", 10)]
    [InlineData("base64.vtr", 5)]
    public void Every_encoding_gives_scalars_vectors_and_point_data(string name, double firstWidth)
    {
        var scalar = Saved($"vtk/{name}", new() { Variable = "k" });
        Assert.Equal(Counted(24), scalar.K());
        Assert.Equal<double>([40, 60, 4], scalar.Grid().Size);
        Assert.Equal(firstWidth, scalar.Grid().Edges(Axis.X)[1]);
        Assert.Equal(Counted(24, step: 3), Saved($"vtk/{name}", new() { Variable = "full k" }).K(Axis.Z));

        var onPoints = Saved($"vtk/{name}", new() { Variable = "nodes" });
        Assert.Equal<int>([5, 4, 3], onPoints.Grid().Cells);
        Assert.Equal(Counted(60), onPoints.K());
        onPoints.Noted("centre of a cell");
        Saved($"vtk/{name}").Refused("'full k' (4x3x2)", "ReadOptions.Variable");
    }

    [Fact]
    public void Bytes_that_are_written_as_colours_keep_their_values() => Assert.Equal(Counted(24), Saved("vtk/bytes.vtk").K());

    [Fact]
    public void Bits_are_unpacked() =>
        Assert.Equal(Counted(24).Select(n => n % 3 == 0 ? 1.0 : 0), Saved("vtk/binary.vtk", new() { Variable = "bits" }).K());

    [Fact]
    public void A_blanked_cell_is_inactive() => Assert.Equal([1, 0, 3], Saved("vtk/blanked.vti").K()[..3]);

    [Fact]
    public void Our_own_file_gives_its_rock_and_its_pressure_back()
    {
        var piece = VtrWriter.Piece(Written.Rock, Written.Coarse, cell => -Written.Rock.Grid.Number(cell), [_ => 0, _ => 0]);
        var file = Written.Bytes(piece.Encode());
        Assert.Equal(Written.Rock, PermeabilityFile.Read("own", file, new() { Variable = "permeability" }).Good().Medium);
        var pressure = CellField.Read("own", file, new() { Variable = "pressure" }).Good();
        Assert.Equal(Counted(11, step: -1).Prepend(0), pressure.Values);
    }

    [Fact]
    public void A_plane_takes_the_components_along_its_own_axes()
    {
        var file = Text(Head + "STRUCTURED_POINTS\nDIMENSIONS 3 1 2\nSPACING 1 2 3\nCELL_DATA 2\nVECTORS k float\n1 2 3 4 5 6");
        Assert.Equal<double>([2, 3], file.Grid().Size);
        Assert.Equal([3, 6], file.K(Axis.Y));
    }

    [Fact]
    public void Falling_coordinates_are_turned_round()
    {
        var file = Text(Head + "RECTILINEAR_GRID\nDIMENSIONS 3 2 1\nX_COORDINATES 3 float\n5 1 0\nY_COORDINATES 2 float\n0 1\n"
            + "Z_COORDINATES 1 float\n0\nCELL_DATA 2\nSCALARS k float\n7 8");
        Assert.Equal([8, 7], file.K());
        Assert.Equal<double>([0, 1, 5], file.Grid().Edges(Axis.X));
    }

    [Theory]
    [InlineData("TENSORS k float\n1 0.5 0 0.5 2 0 0 0 3\n4 0 0 0 5 0 0 0 6")]
    [InlineData("TENSORS6 k float\n1 2 3 0.5 0 0\n4 5 6 0 0 0")]
    public void A_tensor_gives_its_diagonal(string data)
    {
        Assert.Equal([2, 5], Text(Cells + data).K(Axis.Y));
        Text(Cells + data).Warned("off its diagonal");
    }

    [Fact]
    public void Text_may_have_any_encoding() => Assert.Equal([1, 2],
        PermeabilityFile.Read("rock", Encoding.Unicode.GetBytes($"\uFEFF{Cells}SCALARS k int\r\n1 2\r\n")).K());

    [Theory]
    [InlineData(Head + "UNSTRUCTURED_GRID\n", "'UNSTRUCTURED_GRID'", "Resample To Image")]
    [InlineData("<VTKFile type='PolyData'/>", "'PolyData'", "Resample To Image")]
    [InlineData("<VTKFile type='ImageData'><ImageData>", "cut off")]
    [InlineData(Cells + "SCALARS k float\n1", "ends within 'k'")]
    [InlineData(Cells + "SCALARS k float\n1 2 3", "line 8", "'3'")]
    [InlineData(Cells + "SCALARS k float\n1 2,5", "value 2 of 'k', '2,5'")]
    [InlineData(Cells + "SCALARS k float 4\n1 2 3 4 5 6 7 8", "4 components")]
    [InlineData(Image + "CELL_DATA 3\nSCALARS k float\n1 2 3", "3 values", "needs 2")]
    public void What_cannot_be_read_is_named(string text, params string[] parts) => Text(text).Refused(parts);

    [Fact]
    public void Another_compressor_is_named() => Saved("vtk/lz4.vti", new() { Variable = "k" }).Refused("LZ4", "ZLib");
}
