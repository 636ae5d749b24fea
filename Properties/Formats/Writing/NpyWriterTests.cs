using System.Runtime.InteropServices;
using System.Text;
using static CemFunctional.Properties.Written;

namespace CemFunctional.Properties;

public class NpyWriterTests
{
    [Theory]
    [InlineData(new[] { 3, 2 }, "(2, 3)")]
    [InlineData(new[] { 4, 1, 2 }, "(2, 1, 4)")]
    [InlineData(new[] { 31, 17, 19 }, "(19, 17, 31)")]
    public void A_field_is_shaped_z_y_x_with_NaN_in_inactive_cells(int[] cells, string shape)
    {
        var grid = Grid.Uniform(cells);
        var medium = Medium.Create(grid, Field(grid.CellCount, cell => cell == 4 ? 0 : 1)).ThrowIfFail();
        var solution = new Problem(medium, Boundary.AllAround(5), Source.None).Snapshots().Empty().Solve();

        var bytes = Bytes(OutputFile.Npy(solution).Content);

        Assert.Equal([0x93, .. "NUMPY"u8, 1, 0, 118, 0], bytes[..10]);
        Assert.Equal($"{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}".PadRight(117) + "\n",
            Encoding.ASCII.GetString(bytes[10..128]));
        var values = MemoryMarshal.Cast<byte, double>(bytes.AsSpan(128)).ToArray();
        Assert.Equal(Field(grid.CellCount, cell => cell == 4 ? double.NaN : 5).ToArray(), values);
        var counted = Field(grid.CellCount, cell => cell / 7.0);
        Assert.Equal([.. bytes[..128], .. MemoryMarshal.AsBytes(counted.AsSpan())],
            Bytes(OutputFile.CellArray(grid, counted).Content));
    }

    [Fact]
    public void A_field_of_another_length_is_refused_before_any_byte_is_made() =>
        Checks.Refused("values", "11 values", () => OutputFile.CellArray(Rock.Grid, Field(11, _ => 0)));
}
