namespace Benchmark;

/// <summary>Runs Debian's Python, and the programs in <c>peers/</c>, which the build copies beside the benchmark.</summary>
internal static class Python
{
    private const string Interpreter = "/usr/bin/python3";

    private static readonly string Programs = Path.Combine(AppContext.BaseDirectory, "peers");

    /// <summary>Whether SciPy and PETSc are installed.</summary>
    public static bool HasSolvers()
    {
        try
        {
            Run(["-c", "import assembly, solvers"], ("PYTHONPATH", Programs));
            return true;
        }
        catch (Exception missing) when (missing is InvalidOperationException or System.ComponentModel.Win32Exception)
        {
            return false;
        }
    }

    public static Timed Run(string[] arguments, params (string Name, string Value)[] environment) =>
        Timed.Run(Interpreter, arguments, environment);

    /// <summary>The time of a peer's set-up and solve, without its reading and assembly.</summary>
    public static double Seconds(string solver, params string[] arguments) =>
        Run([Path.Combine(Programs, "time_peer.py"), solver, .. arguments])["seconds"];

    public static void WriteMedium(string medium, string cells, string path) =>
        Run([Path.Combine(Programs, "media.py"), medium, cells, path]);
}
