namespace Benchmark;

/// <summary>Runs Debian's Python, and the programs in <c>peers/</c>, which the build copies beside the benchmark.</summary>
internal static class Python
{
    private const string Interpreter = "/usr/bin/python3";

    private static readonly string Programs = Path.Combine(AppContext.BaseDirectory, "peers");

    private static readonly Lazy<bool> Installed = new(() => CanImport("assembly, solvers"));

    /// <summary>Whether SciPy and PETSc are installed.</summary>
    public static bool HasSolvers => Installed.Value;

    /// <exception cref="FileNotFoundException">They are not.</exception>
    public static void RequireSolvers()
    {
        if (!HasSolvers)
            throw new FileNotFoundException("it needs `python3-scipy` and `python3-petsc4py-real`");
    }

    public static Timed Run(string[] arguments, params (string Name, string Value)[] environment) =>
        Timed.Run(Interpreter, arguments, environment);

    /// <summary>A peer with a rank on each core. The seconds in its JSON leave out its reading and assembly.</summary>
    public static Timed Peer(string solver, int cores, params string[] arguments) =>
        Pinned.Run(cores, Interpreter, [Path.Combine(Programs, "time_peer.py"), solver, .. arguments, "--ranks", $"{cores}"]);

    public static void WriteMedium(string medium, string cells, string path)
    {
        RequireSolvers();
        Run([Path.Combine(Programs, "media.py"), medium, cells, path]);
    }

    public static bool CanImport(string modules)
    {
        try
        {
            Run(["-c", $"import {modules}"], ("PYTHONPATH", Programs));
            return true;
        }
        catch (Exception missing) when (missing is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            return false;
        }
    }
}
