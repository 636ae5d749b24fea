using System.Runtime.InteropServices;

namespace CemFunctional.Numerics;

/// <summary>Large arrays. Touching fresh memory can cost more than the factorization that fills it.</summary>
internal static unsafe partial class Pages
{
    private const int DoublesInPage = 512, HugePageBytes = 1 << 21, PreferHugePages = 14;

    /// <summary>An array, in huge pages where it is large and the system has them.</summary>
    public static double[] Allocate(int length, bool zeroed)
    {
        var array = zeroed ? new double[length] : GC.AllocateUninitializedArray<double>(length);
        fixed (double* start = array)
        {
            var (from, to) = (((nint)start + HugePageBytes - 1) & -HugePageBytes, (nint)(start + length) & -HugePageBytes);
            if (from < to && OperatingSystem.IsLinux())
                _ = Advise(from, to - from, PreferHugePages);
        }
        return array;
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

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nint start, nint length, int advice);
}
