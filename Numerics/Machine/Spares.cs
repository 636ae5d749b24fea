using System.Collections.Concurrent;
using System.Runtime.InteropServices;

namespace CemFunctional.Numerics;

/// <summary>Long temporary vectors of one length, used again and again, since fresh memory costs more than filling it.</summary>
internal sealed class Spares(int length)
{
    private readonly ConcurrentStack<double[]> narrow = new(), wide = new();

    /// <summary>A vector with any values in it, until it is disposed.</summary>
    public Entries<T> Borrow<T>()
        where T : unmanaged
    {
        var width = Entries<T>.Width;
        var idle = width == 1 ? narrow : wide;
        return new(Pages.Aligned(idle.TryPop(out var spare) ? spare : Vectors.Unset(checked(length * width + 8))), idle);
    }
}

/// <summary>A vector of <see cref="IEntry{T}"/> that threads can share. Disposing gives a borrowed one back.</summary>
internal readonly struct Entries<T>(ArraySegment<double> values, ConcurrentStack<double[]>? lender = null) : IDisposable
    where T : unmanaged
{
    /// <summary>How many vectors lie side by side.</summary>
    public static int Width => Unsafe.SizeOf<T>() / sizeof(double);

    public ArraySegment<double> Values => values;

    public Span<T> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => MemoryMarshal.Cast<double, T>(values.AsSpan());
    }

    public T this[int entry]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Unsafe.As<double, T>(ref values.Array![values.Offset + entry * Width]);
    }

    public ref T GetPinnableReference() => ref MemoryMarshal.GetReference(Span);

    public void Dispose() => lender?.Push(values.Array!);
}
