using System.Runtime.InteropServices;

namespace CemFunctional.Numerics;

/// <summary>Large arrays. Touching fresh memory can cost more than the factorization that fills it.</summary>
internal static unsafe partial class Pages
{
    private const int PageBytes = 1 << 12, HugePageBytes = 1 << 21;
    private const int DoublesInPage = PageBytes / sizeof(double), DoublesInHugePage = HugePageBytes / sizeof(double);

    // Linux's numbers for two kinds of advice.
    private const int PreferHugePages = 14, PopulateForWriting = 23;

    // Shorter arrays come from the collector's nursery, whose pages are in use already.
    private const int FreshBytes = 85_000;

    /// <summary>An array, in huge pages where it is large and the system has them.</summary>
    public static T[] Allocate<T>(int length, bool zeroed)
        where T : unmanaged
    {
        var array = zeroed ? new T[length] : GC.AllocateUninitializedArray<T>(length);
        if (length < FreshBytes / sizeof(T) || !OperatingSystem.IsLinux())
            return array;
        // Small pages cost less when asked for together than when each is met in turn.
        if (!Advised(array, HugePageBytes, PreferHugePages))
            Advised(array, PageBytes, PopulateForWriting);
        return array;
    }

    /// <summary>A run that starts on a cache line. A long one lies wholly in huge pages.</summary>
    public static ArraySegment<double> Slab(int length, bool zeroed)
    {
        if (length < DoublesInHugePage)
            return Aligned(Allocate<double>(length + 8, zeroed));
        var array = Allocate<double>(checked(length + 2 * DoublesInHugePage), zeroed);
        fixed (double* start = array)
            return new(array, (int)(-(nint)start & (HugePageBytes - 1)) / sizeof(double), length);
    }

    /// <summary>Writes a zero to each page of a run of zeros. A fresh page that is read first faults twice.</summary>
    public static void Touch(Span<double> zeros)
    {
        for (var n = zeros.Length - 1; n >= 0; n -= DoublesInPage)
            zeros[n] = 0;
    }

    /// <summary>
    /// The part of an array that starts on a cache line. Large arrays stay put, and a moved one is only slower.
    /// </summary>
    public static ArraySegment<double> Aligned(double[] array)
    {
        fixed (double* start = array)
            return new(array, (int)(-(nint)start & 63) / sizeof(double), array.Length - 8);
    }

    // False if the array holds no whole page of that size. A system that does not know the advice ignores it.
    private static bool Advised<T>(T[] array, int pageBytes, int advice)
        where T : unmanaged
    {
        fixed (T* start = array)
        {
            var from = ((nint)start + pageBytes - 1) & -pageBytes;
            var to = (nint)(start + array.Length) & -pageBytes;
            if (from < to)
                _ = Advise(from, to - from, advice);
            return from < to;
        }
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nint length, int advice);
}
