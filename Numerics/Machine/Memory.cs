namespace CemFunctional.Numerics;

/// <summary>The machine's memory.</summary>
internal static class Memory
{
    // Shorter vectors are collected in good time without help.
    private const long LongVectorBytes = 1 << 22;

    // A collection is due when the long vectors made since the last amount to this share of the heap, and to this much.
    private const double ShareOfHeap = 0.25;
    private const long LeastBytes = 1 << 28;

    private static long madeBytes;

    /// <summary>What this process may use, within any container's limit.</summary>
    public static long AvailableBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>What of that is not in use.</summary>
    public static long FreeBytes => AvailableBytes - GC.GetTotalMemory(false);

    /// <summary>Called before a vector is made. Left alone, the heap grows to thrice its need with old steps' fields.</summary>
    public static void MakeRoom(long length)
    {
        var bytes = sizeof(double) * length;
        if (bytes < LongVectorBytes)
            return;
        if (Interlocked.Add(ref madeBytes, bytes) < Math.Max(LeastBytes, ShareOfHeap * GC.GetTotalMemory(false)))
            return;
        Reclaim();
    }

    /// <summary>A long run of zeros, for work whose size cannot be foreseen.</summary>
    /// <exception cref="InsufficientMemoryException">It does not fit. The system would end the process without a
    /// word.</exception>
    public static ArraySegment<double> Fresh(long length)
    {
        MakeRoom(length);
        if (sizeof(double) * length > FreeBytes)
            Reclaim();
        if (sizeof(double) * length > FreeBytes || length > Array.MaxLength / 2)
            throw new InsufficientMemoryException();
        return Pages.Slab((int)length, zeroed: true);
    }

    /// <summary>Frees what is no longer used, before a large piece of work takes fresh memory.</summary>
    public static void Reclaim()
    {
        Interlocked.Exchange(ref madeBytes, 0);
        GC.Collect();
    }
}
