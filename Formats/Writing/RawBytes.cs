using System.Runtime.InteropServices;

namespace CemFunctional.Formats;

/// <summary>Numbers as they lie in memory. The file that holds them must declare the machine's byte order.</summary>
internal static class RawBytes
{
    // Larger pieces would go to the large object heap, and pile up there.
    private const int ItemsInPiece = 1 << 11;

    /// <summary>Items 0 to count − 1, made as they are read, each with its components side by side.</summary>
    internal static IEnumerable<ReadOnlyMemory<byte>> Of<T>(int count, params Func<int, T>[] components)
        where T : unmanaged
    {
        for (var start = 0; start < count; start += ItemsInPiece)
        {
            var piece = new T[Math.Min(ItemsInPiece, count - start) * components.Length];
            for (var at = 0; at < piece.Length; at++)
                piece[at] = components[at % components.Length](start + at / components.Length);
            yield return MemoryMarshal.AsBytes(piece.AsSpan()).ToArray();
        }
    }
}
