using System.Runtime.InteropServices;

namespace CemFunctional.Numerics;

/// <summary>
/// Hands out zeroed, aligned runs of large arrays, which the garbage collector frees when no run is left in use.
/// </summary>
internal sealed partial class Arena
{
    private const int SmallestSlab = 1 << 14, LargestSlab = 1 << 22, HugePage = 1 << 21;

    [ThreadStatic]
    private static Arena? scratch;

    private readonly Lock? gate;
    private readonly List<ArraySegment<double>> slabs = [];
    private int slab, used;

    public Arena() => gate = new();

    private Arena(Lock? gate) => this.gate = gate;

    /// <summary>The size of all slabs so far.</summary>
    public long Bytes { get; private set; }

    /// <summary>This thread's arena for temporaries. What is taken through a scope is given back when it ends.</summary>
    public static Scope Scratch() => new(scratch ??= new(gate: null));

    public ArraySegment<double> Take(int length)
    {
        if (gate is not null)
        {
            lock (gate)
                return Advance(length);
        }
        // Only scratch memory is used twice.
        var run = Advance(length);
        run.AsSpan().Clear();
        return run;
    }

    /// <summary>An array of its own, in huge pages where it is large and the system has them.</summary>
    public static unsafe double[] Alone(int length, bool zeroed)
    {
        var array = zeroed ? new double[length] : GC.AllocateUninitializedArray<double>(length);
        fixed (double* start = array)
        {
            // Touching fresh memory in 4 KB pages costs more than the factorization that fills it.
            var (from, to) = (((nint)start + HugePage - 1) & -HugePage, (nint)(start + length) & -HugePage);
            if (from < to && OperatingSystem.IsLinux())
                _ = Advise(from, to - from, 14 /* MADV_HUGEPAGE */);
        }
        return array;
    }

    /// <summary>
    /// The part of an array that starts on a cache line. Large arrays stay put, and a moved one is only slower.
    /// </summary>
    public static unsafe ArraySegment<double> Aligned(double[] array)
    {
        fixed (double* start = array)
            return new(array, (int)(-(nint)start & 63) / sizeof(double), array.Length - 8);
    }

    private ArraySegment<double> Advance(int length)
    {
        while (slab < slabs.Count && length > slabs[slab].Count - used)
            (slab, used) = (slab + 1, 0);
        if (slab == slabs.Count)
            slabs.Add(NewSlab(Math.Max(checked(length + 7) & -8, (int)Math.Clamp(Bytes / 8 & -8, SmallestSlab, LargestSlab))));
        var run = slabs[slab].Slice(used, length);
        used += (length + 7) & -8;
        return run;
    }

    private ArraySegment<double> NewSlab(int length)
    {
        Bytes += (long)sizeof(double) * length;
        return Aligned(Alone(checked(length + 8), zeroed: gate is not null));
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nint length, int advice);

    internal readonly ref struct Scope(Arena arena)
    {
        private readonly int slab = arena.slab, used = arena.used;

        public Arena Arena => arena;

        public Span<double> Take(int length) => arena.Take(length);

        /// <summary>For a buffer that is written before it is read.</summary>
        public Span<double> TakeUnset(int length) => arena.Advance(length);

        public void Dispose() => (arena.slab, arena.used) = (slab, used);
    }
}
