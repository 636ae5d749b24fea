namespace CemFunctional.Numerics;

/// <summary>
/// Hands out zeroed, aligned runs of large arrays, which the garbage collector frees when no run is left in use.
/// </summary>
internal sealed class Arena
{
    [ThreadStatic]
    private static Arena? scratch;

    // Threads that shared a slab would wait for each other at every fresh page. Scratch belongs to one thread, and has one.
    private readonly Slabs?[] byThread;
    private long bytes;

    public Arena() => byThread = new Slabs?[64];

    private Arena(Slabs only) => byThread = [only];

    /// <summary>What has been taken so far.</summary>
    public long Bytes => Volatile.Read(ref bytes);

    /// <summary>In a thread's scratch: how far it is taken.</summary>
    public (int Slab, int Used) Position
    {
        get => byThread[0]!.Position;
        set => byThread[0]!.Position = value;
    }

    /// <summary>This thread's arena for temporaries. What is taken through a scope is given back when it ends.</summary>
    public static Scope Scratch() => new(scratch ??= new(new Slabs(zeroed: false)));

    public ArraySegment<double> Take(int length)
    {
        var run = TakeUnset(length);
        if (byThread.Length == 1)
            run.AsSpan().Clear();
        else
            Pages.Touch(run);
        return run;
    }

    /// <summary>For a buffer that is written before it is read.</summary>
    public ArraySegment<double> TakeUnset(int length)
    {
        if (byThread is [{ } reused])
            return reused.Advance(length);
        Interlocked.Add(ref bytes, (long)sizeof(double) * length);
        var own = LazyInitializer.EnsureInitialized(
            ref byThread[Environment.CurrentManagedThreadId % byThread.Length], () => new(zeroed: true));
        lock (own)
            return own.Advance(length);
    }

    internal readonly ref struct Scope(Arena arena)
    {
        private readonly (int Slab, int Used) mark = arena.Position;

        public Arena Arena => arena;

        public Span<double> Take(int length) => arena.Take(length);

        /// <summary>For a buffer that is written before it is read.</summary>
        public Span<double> TakeUnset(int length) => arena.byThread[0]!.Advance(length);

        public void Dispose() => arena.Position = mark;
    }

    private sealed class Slabs(bool zeroed)
    {
        private const int Smallest = 1 << 14, Largest = 1 << 22;

        private readonly List<ArraySegment<double>> slabs = [];
        private long total;

        public (int Slab, int Used) Position { get; set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ArraySegment<double> Advance(int length)
        {
            var (slab, used) = Position;
            if (slab >= slabs.Count || length > slabs[slab].Count - used)
                return AdvanceToLaterSlab(length);
            Position = (slab, used + ((length + 7) & -8));
            return slabs[slab].Slice(used, length);
        }

        private ArraySegment<double> AdvanceToLaterSlab(int length)
        {
            var (slab, used) = Position;
            while (slab < slabs.Count && length > slabs[slab].Count - used)
                (slab, used) = (slab + 1, 0);
            if (slab == slabs.Count)
            {
                var size = Math.Max(checked(length + 7) & -8, (int)Math.Clamp(2 * total, Smallest, Largest));
                slabs.Add(Pages.Slab(size, zeroed));
                total += size;
            }
            Position = (slab, used + ((length + 7) & -8));
            return slabs[slab].Slice(used, length);
        }
    }
}
