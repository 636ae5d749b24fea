using System.Runtime.CompilerServices;
using System.Text;

namespace CemFunctional.Formats;

/// <summary>VTK's XML files of one piece, with raw appended arrays, each behind its length in bytes as a UInt64.</summary>
internal static class VtkFile
{
    internal static string ByteOrder => BitConverter.IsLittleEndian ? "LittleEndian" : "BigEndian";

    /// <param name="kind">The data set's type.</param>
    /// <param name="whole">The attributes of its element, each behind a blank.</param>
    /// <param name="piece">Those of its piece.</param>
    /// <param name="sections">The elements in the piece.</param>
    internal static IEnumerable<ReadOnlyMemory<byte>> Encode(
        string kind, string whole, string piece, params VtkSection[] sections)
    {
        var head = new StringBuilder($"""
            <?xml version="1.0"?>
            <VTKFile type="{kind}" version="1.0" byte_order="{ByteOrder}" header_type="UInt64">
              <{kind}{whole}>
                <Piece{piece}>

            """);
        var offset = 0L;
        foreach (var (name, attributes, arrays) in sections)
        {
            head.Append(Invariant($"      <{name}{attributes}>\n"));
            foreach (var array in arrays)
            {
                head.Append(Invariant($"        <DataArray type=\"{array.Type}\" Name=\"{array.Name}\" "))
                    .Append(Invariant($"NumberOfComponents=\"{array.Components}\" format=\"appended\" offset=\"{offset}\"/>\n"));
                offset += sizeof(long) + array.Bytes;
            }
            head.Append(Invariant($"      </{name}>\n"));
        }
        head.Append(Invariant($"    </Piece>\n  </{kind}>\n  <AppendedData encoding=\"raw\">\n    _"));
        return sections.SelectMany(section => section.Arrays)
            .SelectMany(array => array.Content.Prepend(BitConverter.GetBytes(array.Bytes)))
            .Prepend(Encoding.UTF8.GetBytes(head.ToString()))
            .Append("\n  </AppendedData>\n</VTKFile>\n"u8.ToArray());
    }

    internal static VtkArray Data<T>(string name, string type, int count, params Func<int, T>[] components)
        where T : unmanaged =>
        new(name, type, components.Length, (long)count * components.Length * Unsafe.SizeOf<T>(), RawBytes.Of(count, components));
}

internal sealed record VtkSection(string Name, string Attributes, params VtkArray[] Arrays);

internal sealed record VtkArray(string Name, string Type, int Components, long Bytes, IEnumerable<ReadOnlyMemory<byte>> Content);
