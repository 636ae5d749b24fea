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
            Solve(Likely(words));
        }
        catch (Exception fault) when (fault is IOException or OutOfMemoryException or UnauthorizedAccessException)
        {
            // The run itself will meet the same fault, and can say so.
        }
    })
    { IsBackground = true }.Start();

    private static Func<Medium, Method> Likely(string[] words)
    {
        if (Array.Find(MethodFlags.All, each => words.Contains(each.Name)) is { } named)
            return named.Usual;
        var isSteered = words.Contains("--blocks") || words.Contains("--iterations");
        var isLarge = words is [_, var field, ..] && File.Exists(field) && new FileInfo(field).Length > LongFileBytes;
        return isLarge && !isSteered ? Method.Sweep : Method.Adaptive;
    }

    private static void Solve(Func<Medium, Method> usual)
    {
        var medium = Medium.Create(Grid.Uniform([12, 12]), _ => 1).ThrowIfFail();
        var method = usual(medium) with
        {
            Blocks = [3, 3],
            Resources = new() { Threads = 1 },
            Stopping = new() { Iterations = 1 },
        };
        method.Run(new Problem(medium, Boundary.AllAround(), Source.Constant(1)));
    }
}
