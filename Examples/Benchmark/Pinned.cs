using System.Diagnostics;

namespace Benchmark;

/// <summary>Runs a process on the first CPUs that this one may use, so that its JIT and GC get no further core.</summary>
internal static class Pinned
{
    private static readonly string? Taskset = Timed.OnPath("taskset");

    private static readonly int[] Allowed = AllowedCpus();

    /// <summary>If not, a process runs wherever the system puts it.</summary>
    public static bool IsPossible => Taskset is not null && Allowed is not [];

    public static Timed Run(int cores, string program, string[] arguments, params (string Name, string Value)[] environment) =>
        IsPossible
            ? Timed.Run(Taskset!, ["-c", string.Join(',', Allowed.Take(cores)), program, .. arguments], environment)
            : Timed.Run(program, arguments, environment);

    private static int[] AllowedCpus()
    {
        using var process = Process.GetCurrentProcess();
        long mask = OperatingSystem.IsLinux() ? process.ProcessorAffinity : 0;
        return [.. Enumerable.Range(0, 64).Where(cpu => (mask >> cpu & 1) == 1)];
    }
}
