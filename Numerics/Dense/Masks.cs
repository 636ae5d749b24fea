using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CemFunctional.Numerics;

/// <summary>Runs of truth values, sixteen at a time.</summary>
internal static class Masks
{
    private const int Width = 16;

    /// <summary>Sets the entries that are set in another run, which may be shorter.</summary>
    public static void Or(Span<bool> mask, ReadOnlySpan<bool> other) => SetBit(MemoryMarshal.AsBytes(mask), 0, other);

    /// <summary>Sets one bit in each byte whose entry is true.</summary>
    public static void SetBit(Span<byte> bytes, int bit, ReadOnlySpan<bool> mask)
    {
        var truths = MemoryMarshal.AsBytes(mask);
        var n = 0;
        for (; n + Width <= truths.Length; n += Width)
            (Vector128.Create<byte>(bytes[n..]) | (Vector128.Create(truths[n..]) << bit)).CopyTo(bytes[n..]);
        for (; n < truths.Length; n++)
            bytes[n] |= (byte)(truths[n] << bit);
    }

    /// <summary>Up to 64 entries as a word, with the first in its lowest bit.</summary>
    public static ulong Packed(ReadOnlySpan<bool> mask)
    {
        var truths = MemoryMarshal.AsBytes(mask);
        var word = 0UL;
        var n = 0;
        for (; n + Width <= truths.Length; n += Width)
            word |= (ulong)(Vector128.Create(truths[n..]) << 7).ExtractMostSignificantBits() << n;
        for (; n < truths.Length; n++)
            word |= (ulong)truths[n] << n;
        return word;
    }
}
