namespace CemFunctional.Numerics;

/// <summary>The machine's memory.</summary>
internal static class Memory
{
    // Shorter arrays are collected in good time without help.
    private const long LongArrayBytes = 1 << 20;

    // Fresh memory costs up to a millisecond a megabyte. A collection is due when it would take a small share of what that costs
    // for the long arrays made since the last, or when those amount to a share of the heap.
    private const double BytesPerMillisecond = 8e6, ShareOfHeap = 0.25;
    private const long LeastBytes = 1 << 24, PatientBytes = 1 << 28;

    private static long madeBytes, dueBytes = 4 * LeastBytes;

    /// <summary>What this process may plan with: within its own limit, and its share of the machine or the container.</summary>
    /// <remarks>The collector's threshold of high load is nine tenths of that whole, or a little more.</remarks>
    public static long AvailableBytes => Host.Sharers == 1
        ? LimitBytes
        : Math.Min(LimitBytes, GC.GetGCMemoryInfo().HighMemoryLoadThresholdBytes / Host.Sharers);

    private static long LimitBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>What of its limit is not in use.</summary>
    private static long FreeBytes => LimitBytes - GC.GetTotalMemory(false);

    /// <summary>Called before an array is made. Left alone, the heap grows to thrice its need with old steps' vectors.</summary>
    public static void MakeRoom(long bytes)
    {
        if (bytes >= LongArrayBytes && Interlocked.Add(ref madeBytes, bytes) >= Volatile.Read(ref dueBytes))
            Reclaim();
    }

    /// <summary>A long run of zeros, for work whose size cannot be foreseen.</summary>
    /// <exception cref="InsufficientMemoryException">It does not fit. The system would end the process without a
    /// word.</exception>
    public static ArraySegment<double> Fresh(long length)
    {
        MakeRoom(sizeof(double) * length);
        if (sizeof(double) * length > FreeBytes)
            Reclaim();
        if (sizeof(double) * length > FreeBytes || length > Array.MaxLength / 2)
            throw new InsufficientMemoryException();
        return Pages.Slab((int)length, zeroed: true);
    }

    private static void Reclaim()
    {
        Interlocked.Exchange(ref madeBytes, 0);
        var before = GC.GetTotalPauseDuration();
        GC.Collect();
        var worthwhile = BytesPerMillisecond * (GC.GetTotalPauseDuration() - before).TotalMilliseconds;
        var most = Math.Max(PatientBytes, ShareOfHeap * GC.GetTotalMemory(false));
        Volatile.Write(ref dueBytes, (long)Math.Clamp(worthwhile, LeastBytes, most));
    }
}
