using System.Runtime.InteropServices;
using System.Text;
using CemFunctional.Formats;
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

        var bytes = Bytes(NpyWriter.Encode(medium, Field(grid.CellCount, cell => cell / 7.0)));

        Assert.Equal([0x93, .. "NUMPY"u8, 1, 0, 118, 0], bytes[..10]);
        Assert.Equal($"{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}".PadRight(117) + "\n",
            Encoding.ASCII.GetString(bytes[10..128]));
        Assert.Equal(Field(grid.CellCount, cell => cell == 4 ? double.NaN : cell / 7.0).ToArray(),
            MemoryMarshal.Cast<byte, double>(bytes.AsSpan(128)).ToArray());
    }

    [Fact]
    public void A_field_of_another_length_is_refused_before_any_byte_is_made() =>
        Assert.Contains("11 values", Assert.Throws<CemException>(() => NpyWriter.Encode(Rock, Field(11, _ => 0))).Message,
            StringComparison.Ordinal);
}
