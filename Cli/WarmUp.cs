namespace CemFunctional.Cli;

/// <summary>
/// The kernels are compiled for this processor on first use. A tiny solve gets that done while the input is still being read.
/// </summary>
internal static class WarmUp
{
    // A file this long probably holds enough cells for the sweep. A wrong guess costs only time.
    private const long LongFileBytes = 1_000_000;

    public static void Start(string[] words) => new Thread(() =>
    {
        try
        {
            Solve(LooksLikeSweep(words));
        }
        catch (Exception fault) when (fault is IOException or OutOfMemoryException or UnauthorizedAccessException)
        {
            // The run itself will meet the same fault, and can say so.
        }
    })
    { IsBackground = true }.Start();

    private static bool LooksLikeSweep(string[] words)
    {
        if (words.Contains("sweep"))
            return true;
        var isSteered = words.Contains("adaptive") || words.Contains("--blocks") || words.Contains("--iterations");
        return !isSteered && words is [_, var field, ..] && File.Exists(field) && new FileInfo(field).Length > LongFileBytes;
    }

    private static void Solve(bool bySweeps)
    {
        var medium = Medium.Create(Grid.Uniform([12, 12]), _ => 1).ThrowIfFail();
        var problem = new Problem(medium, Boundary.AllAround(), Source.Constant(1));
        var snapshots = problem.Snapshots([3, 3], resources: new() { Threads = 1 });
        var steps = bySweeps
            ? snapshots.Auxiliary(Modes.Coupled()).Localize(Localization.Glued).Unfold(Enrichment.Sweep)
            : snapshots.Auxiliary().Localize().Unfold();
        steps.Run(new() { Iterations = 1 });
    }
}
