using System.Runtime.InteropServices;

namespace CemFunctional.Cli;

/// <summary>What limits this process's memory: the machine, a container, or its address space.</summary>
internal static class MemoryLimit
{
    // Linux's number for the limit on the address space, which ulimit -v and some batch systems set.
    private const int Resource = 9;

    // In a container, .NET keeps its heap within this share of the limit.
    private const double ContainerShare = 0.75;

    // The runtime reserves half of the space for its heap, and crashes if gaps between large arrays use that up.
    private const double HeapShare = 0.33;

    /// <summary>What a message calls the memory that a run may plan with.</summary>
    public static string Name
    {
        get
        {
            var heapLimit = Convert.ToDouble(GC.GetConfigurationVariables().GetValueOrDefault("GCHeapHardLimit", 0L), null);
            var isSetByHand = Environment.GetEnvironmentVariables().Keys.Cast<string>()
                .Any(name => name.Contains("GCHeapHardLimit", StringComparison.OrdinalIgnoreCase));
            var ofContainer = Invariant($"{heapLimit / ContainerShare / 1e9:G3} GB");
            return AppContext.GetData("GCHeapHardLimit") is not null ? "the usable third of ulimit -v"
                : isSetByHand ? "the limit of DOTNET_GCHeapHardLimit"
                : heapLimit > 0 ? $"the usable part of the container's memory limit of {ofContainer}"
                : "the machine's memory";
        }
    }

    /// <summary>Tells the collector of a limit on the address space, which would otherwise end the process silently.</summary>
    public static void RespectAddressSpace()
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
