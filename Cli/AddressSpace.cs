using System.Runtime.InteropServices;

namespace CemFunctional.Cli;

/// <summary>A limit on the address space, as <c>ulimit -v</c> and some batch systems set.</summary>
internal static class AddressSpace
{
    // Linux's number for that limit.
    private const int Resource = 9;

    // The runtime reserves half of the space for its heap, and crashes if gaps between large arrays use that up.
    private const double HeapShare = 0.33;

    /// <summary>Tells the collector of it. A heap that met the limit unawares would end the process without a word.</summary>
    public static void Respect()
    {
        var limits = new ulong[2];
        if (!OperatingSystem.IsLinux() || GetLimit(Resource, limits) != 0
            || HeapShare * limits[0] >= GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
            return;
        AppContext.SetData("GCHeapHardLimit", (ulong)(HeapShare * limits[0]));
        try
        {
            GC.RefreshMemoryLimit();
        }
        catch (InvalidOperationException)
        {
            // The limit is below what is in use already, and the run will fail by itself.
        }
    }

    [DllImport("libc", EntryPoint = "getrlimit")]
    private static extern int GetLimit(int resource, [Out] ulong[] limits);
}
