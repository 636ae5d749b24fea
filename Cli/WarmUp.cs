namespace CemFunctional.Cli;

/// <summary>
/// The kernels are compiled for this processor on first use. A tiny solve gets that done while the input is still being read.
/// </summary>
internal static class WarmUp
{
    public static void Start() => new Thread(Solve) { IsBackground = true }.Start();

    private static void Solve()
    {
        var medium = Medium.Create(Grid.Uniform([12, 12]), _ => 1).ThrowIfFail();
        new Problem(medium, Boundary.AllAround(), Source.Constant(1))
            .Snapshots([3, 3], resources: new() { Threads = 1 }).Auxiliary().Localize().Unfold().Run(new() { Iterations = 1 });
    }
}
