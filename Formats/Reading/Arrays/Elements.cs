using System.Numerics;
using System.Runtime.InteropServices;

namespace CemFunctional.Reading;

/// <summary>
/// Numbers as they lie in memory. A type is named as NumPy does: a byte order, a kind and a size, as in <c>&gt;f4</c>.
/// </summary>
internal static class Elements
{
    private delegate double[] Widen(ReadOnlySpan<byte> data);

    /// <summary>The bytes of one number, or 0 for a type that cannot be read.</summary>
    public static int SizeOf(string type) => WidenerOf(type) is null ? 0 : type[^1] - '0';

    public static double[] Widened(string type, ReadOnlySpan<byte> data) =>
        WidenerOf(type)!(type[0] == '>' ? Swapped(data, SizeOf(type)) : data);

    private static Widen? WidenerOf(string type) => type.TrimStart('<', '>', '|', '=') switch
    {
        "f8" => Copied,
        "f4" => Widened<float>,
        "f2" => Widened<Half>,
        "i8" => Widened<long>,
        "i4" => Widened<int>,
        "i2" => Widened<short>,
        "i1" => Widened<sbyte>,
        "u8" => Widened<ulong>,
        "u4" => Widened<uint>,
        "u2" => Widened<ushort>,
        "u1" => Widened<byte>,
        // Any byte but zero is true. Pillow writes 255.
        "b1" => data => Array.ConvertAll(data.ToArray(), truth => truth == 0 ? 0.0 : 1),
        _ => null,
    };

    private static double[] Copied(ReadOnlySpan<byte> data)
    {
        var values = GC.AllocateUninitializedArray<double>(data.Length / sizeof(double));
        MemoryMarshal.Cast<byte, double>(data).CopyTo(values);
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
        for (var start = 0; start + size <= swapped.Length; start += size)
            swapped.AsSpan(start, size).Reverse();
        return swapped;
    }
}
