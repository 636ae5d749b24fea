using System.Numerics;
using System.Runtime.InteropServices;

namespace CemFunctional.Reading;

/// <summary>
/// Numbers as they lie in memory. A type is named as NumPy does: a byte order, a kind and a size, as in <c>&gt;f4</c>.
/// </summary>
internal static class Elements
{
    /// <summary>Writes some numbers as doubles.</summary>
    public delegate void Widen(ReadOnlySpan<byte> data, Span<double> values);

    /// <summary>The bytes of one number, or 0 for a type that cannot be read.</summary>
    public static int SizeOf(string type) => InOwnOrder(type) is null ? 0 : type[^1] - '0';

    public static double[] Widened(string type, ReadOnlySpan<byte> data)
    {
        var values = GC.AllocateUninitializedArray<double>(data.Length / SizeOf(type));
        Widener(type)(data, values);
        return values;
    }

    public static Widen Widener(string type)
    {
        var (widen, size) = (InOwnOrder(type)!, SizeOf(type));
        return type[0] == '>' && size > 1 ? (data, values) => widen(Swapped(data, size), values) : widen;
    }

    private static Widen? InOwnOrder(string type) => type.TrimStart('<', '>', '|', '=') switch
    {
        "f8" => (data, values) => MemoryMarshal.Cast<byte, double>(data).CopyTo(values),
        "f4" => Converted<float>,
        "f2" => Converted<Half>,
        "i8" => Converted<long>,
        "i4" => Converted<int>,
        "i2" => Converted<short>,
        "i1" => Converted<sbyte>,
        "u8" => Converted<ulong>,
        "u4" => Converted<uint>,
        "u2" => Converted<ushort>,
        "u1" => Bytes,
        "b1" => Truths,
        _ => null,
    };

    private static void Converted<T>(ReadOnlySpan<byte> data, Span<double> values)
        where T : struct, INumberBase<T>
    {
        var stored = MemoryMarshal.Cast<byte, T>(data);
        for (var i = 0; i < values.Length; i++)
            values[i] = double.CreateTruncating(stored[i]);
    }

    // Scans come as bytes. Compiled ahead of time, the generic loop makes a call for each.
    private static void Bytes(ReadOnlySpan<byte> data, Span<double> values)
    {
        for (var i = 0; i < values.Length; i++)
            values[i] = data[i];
    }

    // Any byte but zero is true. Pillow writes 255.
    private static void Truths(ReadOnlySpan<byte> data, Span<double> values)
    {
        for (var i = 0; i < values.Length; i++)
            values[i] = data[i] == 0 ? 0 : 1;
    }

    private static byte[] Swapped(ReadOnlySpan<byte> data, int size)
    {
        var swapped = data.ToArray();
        for (var start = 0; start + size <= swapped.Length; start += size)
            swapped.AsSpan(start, size).Reverse();
        return swapped;
    }
}
