using System.Runtime.InteropServices;
using System.Text;

namespace CemFunctional.Numerics;

/// <summary>This process's share of its machine. It has all of it, unless other ranks run there too.</summary>
internal static partial class Host
{
    // Room for the affinity mask of 4,096 processors.
    private const int MaskBytes = 512;

    public static int Threads { get; private set; } = Environment.ProcessorCount;

    /// <summary>The ranks on this machine.</summary>
    public static int Sharers { get; private set; } = 1;

    /// <summary>Finds the share. A launcher may have bound each rank to cores of its own, which it then need not share.</summary>
    public static void ShareAmong(Communicator ranks)
    {
        var mask = new byte[MaskBytes];
        if (OperatingSystem.IsLinux())
            _ = GetAffinity(0, MaskBytes, mask);
        var own = (Machine: Digest(Encoding.UTF8.GetBytes(Environment.MachineName)), Cores: Digest(mask));
        var all = ranks.AllGather(own);
        Sharers = all.Count(other => other.Machine == own.Machine);
        Threads = Math.Max(1, Environment.ProcessorCount / all.Count(other => other == own));
    }

    // FNV-1a, which unlike the runtime's hashes is the same in every process.
    private static ulong Digest(byte[] bytes) =>
        bytes.Aggregate(0xcbf29ce484222325, (hash, next) => (hash ^ next) * 0x100000001b3);

    [LibraryImport("libc", EntryPoint = "sched_getaffinity")]
    private static partial int GetAffinity(int process, nint length, [Out] byte[] mask);
}
