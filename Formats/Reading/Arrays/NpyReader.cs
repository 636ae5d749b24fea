using System.Buffers.Binary;
using System.Globalization;
using System.Text;

namespace CemFunctional.Reading;

/// <summary>NumPy's .npy, versions 1 to 3: a Python dictionary, then one array indexed [z, y, x].</summary>
internal static class NpyReader
{
    public static bool Recognises(ReadOnlySpan<byte> content) => content is [0x93, ..] && content[1..].StartsWith("NUMPY"u8);

    public static FileArray Read(Request request, ReadOnlySpan<byte> content)
    {
        var (axes, values) = Values(request, content);
        return FileArray.FromArray(request, "npy", axes, values);
    }

    /// <summary>The cells that are asked for; or null if the array must be read whole, to be shaped or refused.</summary>
    public static FileArray? Part(Request request, Content content)
    {
        if (content.Head is not [_, _, _, _, _, _, 1, _, _, < 15, ..] || Shape(request, content.Head) is not { } counts)
            return null;
        var start = content.Head.Length - AfterHeader(request, content.Head, out var header).Length;
        var type = Entry(request, header, "descr", '\'', '\'');
        var isList = counts is [var count] && request.Cells is { } cells && count == Shapes.Size(cells);
        if ((isList ? request.Cells : Shapes.OfField(request, counts)) is not { } shape
            || content.Length - start != Shapes.Size(shape) * Elements.SizeOf(type))
            return null;
        var (whole, (low, high)) = (Shapes.AsIndex(shape), Selection.Of(request, shape).Cells);
        if (!IsFortran(request, header) || isList)
            return new(request.Name, "npy", shape, Volume.Read(content, start, type, whole, new(low, high)));
        GridIndex Turned(GridIndex place) => counts.Length == 2 ? new(place.Y, place.X, place.Z) : new(place.Z, place.Y, place.X);
        var stored = Volume.Read(content, start, type, Turned(whole), new(Turned(low), Turned(high)));
        var (x, y, z) = high.Minus(low);
        return new(request.Name, "npy", shape, Transposed(stored, counts.Length == 2 ? [x, y] : [x, y, z]));
    }

    /// <summary>The counts along the axes, fastest first, from the start of a file; or null if it holds no numbers.</summary>
    public static long[]? Shape(Request request, ReadOnlySpan<byte> start)
    {
        AfterHeader(request, start, out var header);
        var isNumeric = !header.Contains("'descr':[") && Elements.SizeOf(Entry(request, header, "descr", '\'', '\'')) > 0;
        return isNumeric ? Counts(request, Entry(request, header, "shape", '(', ')')) : null;
    }

    public static (int[] Axes, double[] Values) Values(Request request, ReadOnlySpan<byte> content)
    {
        var data = AfterHeader(request, content, out var header);
        var type = Entry(request, header, "descr", '\'', '\'');
        var size = Elements.SizeOf(type);
        if (size == 0)
            throw request.Fault($"values of type {Faults.Quote(type)} cannot be read. Save array.astype(float) instead.");
        var axes = Axes(request, Entry(request, header, "shape", '(', ')'));
        var needed = axes.Aggregate((long)size, (product, count) => product * count);
        if (data.Length != needed)
            throw request.Fault($"its header promises {needed} bytes of data but {data.Length} follow. Save or copy it again.");
        var values = Elements.Widened(type, data);
        return (axes, IsFortran(request, header) ? Transposed(values, axes) : values);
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

    // The counts along each axis, x first.
    private static long[] Counts(Request request, string tuple)
    {
        var counts = Array.ConvertAll(tuple.Split(',', StringSplitOptions.RemoveEmptyEntries), count =>
            long.TryParse(count.TrimEnd('L'), CultureInfo.InvariantCulture, out var value) ? value : throw Damaged(request));
        Array.Reverse(counts);
        return counts;
    }

    private static int[] Axes(Request request, string tuple)
    {
        var counts = Counts(request, tuple);
        if (counts.Length == 0 || Array.Exists(counts, count => count <= 0))
            throw request.Fault($"an array of shape {Faults.Quote($"({tuple})")} is no field. Save one indexed [z, y, x].");
        return Shapes.WithinLimit(request, counts);
    }

    // Fortran order stores x slowest.
    private static double[] Transposed(double[] values, int[] axes) =>
        Reordering.Permuted(values, [.. Enumerable.Reverse(axes)], [.. Enumerable.Range(0, axes.Length).Reverse()]);
}
