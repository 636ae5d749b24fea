namespace CemFunctional;

/// <summary>The sweep as <c>Problem.Solve</c> and the command run it.</summary>
internal static class SweepRoute
{
    public const int Iterations = 500;

    // Up to this many cells either method takes about a second, and the adaptive one leaves a space that serves other loads.
    private const int MostAdaptiveCells = 250_000;

    // The estimate of conjugate gradients can pause for many steps while the error falls. With a fallback, waiting is worth less.
    private const int Patience = 100, PatienceWithFallback = 25;

    // Slower than this, the sweeps would take longer than the adaptive method does from the start.
    private const int StepsPerDigit = 50;

    // The measured peak for each fine unknown of each load that is under way.
    private const double BytesPerLoad = 170;

    private const double BytesPerBlock = 6000;

    // Blocks with this many times the usual cells have no narrow band. They take the room of this many full factors.
    private const double LargeBlock = 8, FactorsOfLargeBlock = 5;

    public static bool Suits(Grid grid) => grid.CellCount > MostAdaptiveCells;

    public static int[] Blocks(Medium medium, Scheme scheme) =>
        DefaultBlocks.ForSweeps(medium, scheme.Terms.Tuning(medium.Grid).CellsInBlock);

    /// <summary>The rules, made fit for sweeps. One that may give up does so when progress is slow.</summary>
    public static Stopping Stopping(Stopping stopping, bool mayGiveUp) => mayGiveUp
        ? stopping with { Patience = PatienceWithFallback, StepsPerDigit = StepsPerDigit }
        : stopping with { Patience = Patience };

    /// <summary>The result by sweeps, unless they fall short or meet the limits of double precision.</summary>
    /// <remarks>If the adaptive method would not fit in memory, what the sweeps reached stands.</remarks>
    public static T OrElse<T>(Func<T> bySweeps, Func<T, bool> fellShort, Func<T> adaptively)
        where T : class
    {
        T? swept = null;
        try
        {
            swept = bySweeps();
            if (!fellShort(swept))
                return swept;
        }
        catch (CemException fault) when (fault.Setting is "permeability" or "penalty")
        {
            // The adaptive method factorizes other matrices and needs no proof. If it fails too, it says why.
        }
        try
        {
            return adaptively();
        }
        catch (CemException fault) when (fault.Setting is "resources" && swept is not null)
        {
            return swept;
        }
    }

    /// <summary>The memory that a run needs, with some loads under way at once.</summary>
    public static double Bytes(MemoryNeed run, int loads)
    {
        var tuning = run.Scheme.Terms.Tuning(run.Grid);
        var areLarge = run.Grid.CellCount / run.BlockCount > LargeBlock * tuning.CellsInBlock;
        var factors = run.ReferenceFactor + (areLarge ? FactorsOfLargeBlock * run.BlockFactors : 0);
        return MemoryNeed.RuntimeBytes
            + run.Unknowns * (tuning.BytesPerUnknown + loads * BytesPerLoad)
            + run.BlockCount * BytesPerBlock
            + sizeof(double) * factors;
    }

    /// <summary>How many loads can be under way at once.</summary>
    /// <exception cref="CemException">Not even one fits.</exception>
    public static int RequireMemory(MemoryNeed run, long availableBytes)
    {
        if (Bytes(run, loads: 1) <= availableBytes)
            return (int)Math.Min(int.MaxValue, (availableBytes - Bytes(run, loads: 0)) / (run.Unknowns * BytesPerLoad));
        var cure = Bytes(run with { Reference = false }, loads: 1) <= availableBytes
            ? "It would fit with no --reference."
            : "Use one --layer, less --refine or a coarser grid.";
        throw MemoryNeed.Refusal(Bytes(run, loads: 1), availableBytes, cure);
    }
}
