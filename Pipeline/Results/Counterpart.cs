namespace CemFunctional;

/// <summary>Loose solves of some solutions' problems with the other scheme, for the other end of the interval.</summary>
internal static class Counterpart
{
    // However loose the tolerance, the solve goes to this relative energy error.
    private const double LoosestError = 0.1;

    // The upper end needs no proof. Its solve also ends once the estimate is this share of the error that it may have.
    private const double EstimateOverError = 0.5;

    /// <summary>An end errs by about the square of its solve's error, so that solve goes to the root of the tolerance.</summary>
    /// <exception cref="CemException">It does not fit in memory, or the contrast is beyond double precision.</exception>
    /// <remarks>The problems differ only in the data of their sides.</remarks>
    public static Step[] Of(Step[] steps, double tolerance)
    {
        var own = steps[0].Snapshots;
        var problem = own.Problem;
        var sweep = Method.Sweep(problem.Rock);

        // The solution keeps its own fine system alive. Its estimate stands for that, so that the live heap decides nothing.
        var resources = own.Form.Resources;
        var held = (sweep with { Scheme = own.Scheme }).Bytes(problem.Grid,
            (double)problem.Rock.ActiveCells / Math.Max(1, problem.Grid.CellCount));
        var error = Math.Min(LoosestError, Math.Sqrt(tolerance));
        bool IsNearEnough(Step step) => own.Scheme.Terms.ErrsLow && step.EstimatedError <= EstimateOverError * error;
        var method = sweep with
        {
            Scheme = own.Scheme.Counterpart,
            Resources = resources with { Progress = null, MemoryBytes = Math.Max(0, resources.MemoryBytes - (long)held) },
            Stopping = new() { Tolerance = error, When = IsNearEnough, JudgesReadings = false },
        };
        return Array.ConvertAll(method.RunEach(problem, steps.Skip(1).Select(step => step.Snapshots.Problem.Boundary)),
            run => run.Last);
    }
}
