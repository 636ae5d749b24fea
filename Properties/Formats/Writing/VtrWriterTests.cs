using System.Runtime.InteropServices;
using System.Text;
using System.Xml.Linq;
using CemFunctional.Formats;
using static CemFunctional.Properties.Written;

namespace CemFunctional.Properties;

public class VtrWriterTests
{
    [Fact]
    public void Every_array_lies_at_its_offset()
    {
        static Func<GridIndex, double> From(double first) => cell => first + Rock.Grid.Number(cell);
        var file = new Vtr(Bytes(
            VtrWriter.Piece(Rock, Coarse, cell => -Rock.Grid.Number(cell), [From(100), From(200), From(300)]).Encode()));

        Assert.Equal("0 3 0 2 0 2", file.Extent);
        Assert.Equal([0, 1, 3, 7], file.Array<double>("x"));
        Assert.Equal([0, 0.5, 0.75], file.Array<double>("y"));
        Assert.Equal([0, 10, 40], file.Array<double>("z"));
        Assert.Equal(Field(12, cell => cell).ToArray(), file.Array<double>("permeability"));
        Assert.Equal([double.NaN, -1, -2, -3, -4, -5, -6, -7, -8, -9, -10, -11], file.Array<double>("pressure"));
        Assert.Equal([0, 0, 0, 101, 201, 301, 102, 202, 302], file.Array<double>("velocity")[..9]);
        Assert.Equal([0, 1, 1, 0, 1, 1, 2, 3, 3, 2, 3, 3], file.Array<int>("block"));
        Assert.Equal([0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1], file.Array<byte>("active"));
    }

    [Fact]
    public void A_2D_grid_is_flat_and_keeps_both_components_of_its_permeability()
    {
        var medium = Medium.Create(Grid.Uniform([2, 1]), [1, 2], [3, 4]).ThrowIfFail();

        var file = new Vtr(Bytes(VtrWriter.Piece(
            medium, new(medium.Grid, [1, 1], Q1.Element), _ => 0, [cell => 5 + cell.X, cell => 7 + cell.X]).Encode()));

        Assert.Equal("0 2 0 1 0 0", file.Extent);
        Assert.Equal([0], file.Array<double>("z"));
        Assert.Equal([1, 3, 2, 4], file.Array<double>("permeability"));
        Assert.Equal([5, 7, 0, 6, 8, 0], file.Array<double>("velocity"));
    }

    private sealed class Vtr(byte[] bytes)
    {
        private readonly int start = bytes.AsSpan().IndexOf(" _"u8) + 2;

        internal string Extent => (string)Head.Descendants("Piece").Single().Attribute("Extent");

        private XElement Head => XElement.Parse(Encoding.ASCII.GetString(bytes[..start]) + "</AppendedData></VTKFile>");

        internal T[] Array<T>(string name)
            where T : unmanaged
        {
            var tag = Head.Descendants("DataArray").Single(array => (string)array.Attribute("Name") == name);
            var at = start + (int)tag.Attribute("offset");
            return MemoryMarshal.Cast<byte, T>(bytes.AsSpan(at + sizeof(long), (int)BitConverter.ToInt64(bytes, at))).ToArray();
        }
    }
}
