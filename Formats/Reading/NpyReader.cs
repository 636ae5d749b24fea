using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;

namespace CemFunctional.Reading;

/// <summary>NumPy's .npy, versions 1 to 3: a Python dictionary, then one array indexed [z, y, x].</summary>
internal static class NpyReader
{
    private delegate double[] Widen(ReadOnlySpan<byte> data);

    public static bool Recognises(ReadOnlySpan<byte> content) => content is [0x93, ..] && content[1..].StartsWith("NUMPY"u8);

    public static FileField Read(Request request, ReadOnlySpan<byte> content)
    {
        var data = AfterHeader(request, content, out var header);
        var type = Entry(request, header, "descr", '\'', '\'');
        var (size, widen) = Element(request, type);
        var axes = Axes(request, Entry(request, header, "shape", '(', ')'));
        var needed = axes.Aggregate((long)size, (product, count) => product * count);
        if (data.Length != needed)
            throw request.Fault($"its header promises {needed} bytes of data but {data.Length} follow. Save or copy it again.");
        var values = widen(type[0] == '>' ? Swapped(data, size) : data);
        return Shaped(request, axes, IsFortran(request, header) ? Transposed(values, axes) : values);
    }

    private static ReadOnlySpan<byte> AfterHeader(Request request, ReadOnlySpan<byte> content, out string header)
    {
        if (content.Length < 12 || content[6] is < 1 or > 3)
            throw Damaged(request);
        var (start, length) = content[6] == 1
            ? (10, BinaryPrimitives.ReadUInt16LittleEndian(content[8..]))
            : (12, BinaryPrimitives.ReadUInt32LittleEndian(content[8..]));
        if (length > content.Length - start)
            throw Damaged(request);
        header = Encoding.UTF8.GetString(content.Slice(start, (int)length)).Replace(" ", "").Replace('"', '\'');
        return content[(start + (int)length)..];
    }

    private static string Entry(Request request, string header, string key, char open, char close) =>
        header.Split($"'{key}':{open}") is [_, var rest] && rest.Split(close) is [var entry, _, ..] ? entry
        : header.Contains("'descr':[") ? throw request.Fault($"it holds records with named fields. Save one field of them.")
        : throw Damaged(request);

    private static bool IsFortran(Request request, string header) =>
        header.Contains("'fortran_order':True") || (header.Contains("'fortran_order':False") ? false : throw Damaged(request));

    private static CemException Damaged(Request request) =>
        request.Fault($"its .npy header is cut off or damaged. Save it again with numpy.save.");

    private static (int Size, Widen Widen) Element(Request request, string type) => type.TrimStart('<', '>', '|', '=') switch
    {
        "f8" => (8, Copied),
        "f4" => (4, Widened<float>),
        "f2" => (2, Widened<Half>),
        "i8" => (8, Widened<long>),
        "i4" => (4, Widened<int>),
        "i2" => (2, Widened<short>),
        "i1" => (1, Widened<sbyte>),
        "u8" => (8, Widened<ulong>),
        "u4" => (4, Widened<uint>),
        "u2" => (2, Widened<ushort>),
        "u1" or "b1" => (1, Widened<byte>),
        _ => throw request.Fault($"values of type {Faults.Quote(type)} cannot be read. Save array.astype(float) instead."),
    };

    // The counts along each axis, x first.
    private static int[] Axes(Request request, string tuple)
    {
        var counts = Array.ConvertAll(tuple.Split(',', StringSplitOptions.RemoveEmptyEntries), count =>
            long.TryParse(count.TrimEnd('L'), CultureInfo.InvariantCulture, out var value) ? value : throw Damaged(request));
        Array.Reverse(counts);
        if (counts.Length == 0 || Array.Exists(counts, count => count <= 0))
            throw request.Fault($"an array of shape {Faults.Quote($"({tuple})")} is no field. Save one indexed [z, y, x].");
        if (counts.Aggregate(1.0, (product, count) => product * count) > 3.0 * Grid.MaxCells)
            throw request.Fault($"{Shapes.Text(counts)} cells are over the limit of {Grid.MaxCells:N0}. Use a part of them.");
        return Array.ConvertAll(counts, count => (int)count);
    }

    private static double[] Copied(ReadOnlySpan<byte> data)
    {
        var values = GC.AllocateUninitializedArray<double>(data.Length / sizeof(double));
        data.CopyTo(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    private static double[] Widened<T>(ReadOnlySpan<byte> data)
        where T : struct, INumberBase<T>
    {
        var stored = MemoryMarshal.Cast<byte, T>(data);
        var values = new double[stored.Length];
        for (var i = 0; i < values.Length; i++)
            values[i] = double.CreateTruncating(stored[i]);
        return values;
    }

    private static byte[] Swapped(ReadOnlySpan<byte> data, int size)
    {
        var swapped = data.ToArray();
        for (var start = 0; start < swapped.Length; start += size)
            swapped.AsSpan(start, size).Reverse();
        return swapped;
    }

    // Fortran order stores x slowest. Each pass brings the next axis to its place.
    private static double[] Transposed(double[] values, int[] axes)
    {
        var placed = 1;
        foreach (var count in axes.Where(count => count > 1).SkipLast(1))
        {
            var (moved, rest) = (new double[values.Length], values.Length / placed / count);
            for (int along = 0, from = 0; along < count; along++)
            {
                for (var other = 0; other < rest; other++)
                {
                    for (var done = 0; done < placed; done++)
                        moved[(other * count + along) * placed + done] = values[from++];
                }
            }
            (values, placed) = (moved, placed * count);
        }
        return values;
    }

    private static FileField Shaped(Request request, int[] axes, double[] values)
    {
        if (request.Cells is null && axes.Length is 2 or 3)
            return new(request.Name, "npy", Shapes.Checked(request.Name, [.. axes]), values);
        int[] stored = [.. axes.Where(count => count > 1)];
        if (request.Cells is null && stored.Length > 1)
            throw request.Fault($"it has {axes.Length} axes. Save one indexed [z, y, x], or give --cells for [3, z, y, x].");
        // The slowest axis may be split further; any other change of shape would scramble the field.
        if (request.Cells is { } cells && stored.Length > 1
            && !cells.Where(count => count > 1).Take(stored.Length - 1).SequenceEqual(stored[..^1]))
            throw request.Fault($"it has {Shapes.Text(axes)} cells, not {Shapes.Text(cells)}. {Request.ShapeCure}");
        return FileField.FromList(request, "npy", values);
    }
}
