namespace CemFunctional;

/// <summary>A loose solve of a solution's problem with the other scheme, for the other end of the interval.</summary>
internal static class Counterpart
{
    // However loose the tolerance, a proven solve goes to this relative energy error.
    private const double LoosestError = 0.1;

    // The descent ends with a sweep that gains less than these shares of the interval's width and of its own end.
    private const double ShareOfWidth = 0.1, ShareOfEnd = 0.03;

    // Small blocks are cheap to factorize, and with the constants alone they make the better coarse space.
    private const double CellsInBlock = 200;

    private const int MostSweeps = 50;

    /// <summary>An end errs by the square of its solve's error, so that solve needs only the root of the tolerance.</summary>
    /// <exception cref="CemException">It does not fit in memory, or the contrast is beyond double precision.</exception>
    public static Step Of(Solution solution, double tolerance)
    {
        var own = solution.Snapshots;
        var problem = own.Problem;
        var sweep = Method.Sweep(problem.Medium);

        // The solution keeps its own fine system alive. Its estimate stands for that, so that the live heap decides nothing.
        var resources = own.Form.Resources;
        var leftOver = Math.Max(0, resources.MemoryBytes - (long)(sweep with { Scheme = own.Scheme }).Bytes(problem.Grid));
        var method = sweep with
        {
            Scheme = own.Scheme.Counterpart,
            Resources = resources with { Progress = null, MemoryBytes = leftOver },
            Stopping = new() { Tolerance = Math.Min(LoosestError, Math.Sqrt(tolerance)) },
            Restarts = true,
        };
        return own.Scheme.Terms.ErrsLow && Method.IsLarge(problem.Grid)
            ? Descended(method, solution, tolerance)
            : method.Run(problem).Last;
    }

    // The upper end needs no proof, and the lower one's pressure is right but for local errors. So it needs no modes either.
    private static Step Descended(Method method, Solution low, double tolerance)
    {
        var problem = low.Snapshots.Problem;
        var fine = (method with { Blocks = [.. DefaultBlocks.ForSweeps(problem.Medium, CellsInBlock)] }).Snapshots(problem);
        var guess = Conforming.Of(fine, Conforming.Averaged(fine, low.AboveDatum.MeansOnCells()));
        var space = fine.Auxiliary(Modes.Constants).Localize(Localization.Glued).Galerkin();
        var last = new Step([], space, space.SolveFrom(Solution.Of(fine, guess), solvedFunctions: 0), []);
        foreach (var next in last.Unfold(Enrichment.Sweep).Skip(1).Take(MostSweeps))
        {
            var gain = Math.Pow(last.Energy / next.Energy, 2) - 1;
            var width = 1 - Math.Pow(low.Energy / next.Energy, 2);
            last = next;
            if (gain <= Math.Max(tolerance, Math.Min(ShareOfWidth * width, ShareOfEnd)))
                break;
        }
        return last;
    }
}
