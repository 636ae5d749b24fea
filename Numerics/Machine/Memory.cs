namespace CemFunctional.Numerics;

/// <summary>The machine's memory.</summary>
internal static class Memory
{
    /// <summary>What this process may use, within any container's limit.</summary>
    public static long AvailableBytes => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
}
