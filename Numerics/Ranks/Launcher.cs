using System.Globalization;
using System.Runtime.InteropServices;

namespace CemFunctional.Numerics;

/// <summary>The program that started this process as one of several, as its environment tells.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Rank">This process's number.</param>
/// <param name="Count">How many it started.</param>
/// <param name="Libraries">The MPI libraries that may go with it, the likeliest first.</param>
internal sealed partial record Launcher(string Name, int Rank, int Count, string[] Libraries)
{
    /// <summary>The variable that names the library, or says "none" to leave every process to itself.</summary>
    public const string Setting = "CEM_MPI";

    private const string SlurmTasks = "SLURM_STEP_NUM_TASKS";

    private static readonly string[] Signs = ["PMI_PORT", "PMI_RANK", "PMIX_RANK", SlurmTasks];

    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];

    // Debian renames the library. Intel MPI, MVAPICH and Cray's MPICH keep its usual name and interface.
    private static readonly string[] Mpich = ["libmpi.so.12", "libmpich.so.12", "libmpi.12.dylib"];

    /// <summary>Null if there is none, or if it started this process alone.</summary>
    public static Launcher? Find(Func<string, string?> environment) =>
        environment(Setting) != "none" && Understood(environment) is { Count: > 1 } found ? found : null;

    /// <summary>A warning if there are signs of a launcher, but not the rank and the count that joining its job takes.</summary>
    public static string? Warning(Func<string, string?> environment)
    {
        bool Shows(string sign) => environment(sign) is { Length: > 0 } text && (sign, text) is not (SlurmTasks, "1");
        return environment(Setting) != "none" && Understood(environment) is null && Array.Find(Signs, Shows) is { } seen
            ? $"{seen} shows a launcher whose ranks cannot be joined, so each process solves the whole problem alone. To share "
                + $"it, use a plain mpiexec, or srun with --mpi=pmix or --mpi=pmi2. For separate problems, set {Setting}=none."
            : null;
    }

    /// <summary>Loads and starts the library. Without a transport, the text says what is wrong and how to mend it.</summary>
    public (ITransport? Transport, string Fault) Connect()
    {
        var started = FormattableString.Invariant($"{Name} started {Count} ranks");
        const string Cure = $"Load that MPI's module, or set {Setting} to the path of its library.";

        // UCX, which lies under both MPIs, would patch munmap while the runtime's own threads may be calling it.
        if (OperatingSystem.IsLinux())
            _ = SetVariable("UCX_MEM_EVENTS", "no", overwrite: 0);
        foreach (var name in Libraries.SelectMany(BesideMpiexec).Concat(Libraries))
        {
            if (!NativeLibrary.TryLoad(name, out var library) || !NativeLibrary.TryGetExport(library, "MPI_Iallgather", out _))
                continue;
            var mpi = new Mpi(library);
            if (mpi.Count == Count)
                return (mpi, "");
            mpi.Finish();
            var counted = FormattableString.Invariant($"{name} counts {mpi.Count}");
            return (null, $"{started}, but {counted}: the library belongs to another MPI than the launcher. {Cure}");
        }
        return (null, $"{started}, but no MPI library could be loaded as {string.Join(" or ", Libraries)}. {Cure}");
    }

    private static Launcher? Understood(Func<string, string?> environment)
    {
        Launcher? Of(string name, string rank, string count, string[] libraries) =>
            int.TryParse(environment(rank), CultureInfo.InvariantCulture, out var own)
            && int.TryParse(environment(count), CultureInfo.InvariantCulture, out var all)
                ? new(name, own, all, environment(Setting) is { Length: > 0 } chosen ? [chosen] : libraries)
                : null;

        return Of("Open MPI's launcher", "OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", OpenMpi)
            ?? Of("MPICH's launcher (or srun --mpi=pmi2)", "PMI_RANK", "PMI_SIZE", Mpich)
            ?? Of("srun --mpi=pmix", "PMIX_RANK", SlurmTasks, [.. OpenMpi, .. Mpich]);
    }

    // An MPI in a folder of its own, such as conda's, is often on the PATH without being on the system's path for libraries.
    private static IEnumerable<string> BesideMpiexec(string library) => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator)
        .Where(folder => File.Exists(Path.Combine(folder, "mpiexec")))
        .Take(1)
        .Select(folder => Path.Combine(folder, "..", "lib", library));

    // Native libraries do not see the runtime's own copy of the environment.
    [LibraryImport("libc", EntryPoint = "setenv", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int SetVariable(string name, string value, int overwrite);
}
