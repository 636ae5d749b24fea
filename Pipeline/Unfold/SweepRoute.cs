namespace CemFunctional;

/// <summary>The sweep as <see cref="Unfolding.Solve"/> and the command run it.</summary>
internal static class SweepRoute
{
    public const int Iterations = 500;

    // Up to this many cells either method takes about a second, and the adaptive one leaves a space that serves other loads.
    private const int MostAdaptiveCells = 250_000;

    // The estimate of conjugate gradients can pause for many steps while the error falls. With a fallback, waiting is worth less.
    private const int Patience = 100, PatienceWithFallback = 25;

    // Slower than this, the sweeps would take longer than the adaptive method does from the start.
    private const int StepsPerDigit = 50;

    // The measured peaks for each fine unknown: for the model, and for each load that is under way.
    private const double FlatBytes = 330, SolidBytes = 1050, BytesPerLoad = 170;

    public static bool Suits(Grid grid) => grid.CellCount > MostAdaptiveCells;

    /// <summary>The threshold of the coupled modes. In 2D more modes cost little, and halve the steps.</summary>
    public static double Threshold(Grid? grid) => grid is { Dimension: 2 } or { Shape.Z: 1 } ? 0.25 : 0.1;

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

    /// <summary>How many loads can be under way at once.</summary>
    /// <exception cref="CemException">Not even one fits.</exception>
    public static int RequireMemory(MemoryNeed run, long availableBytes)
    {
        var reference = sizeof(double) * run.ReferenceFactor;
        var model = run.Unknowns * (run.Grid.Dimension == 2 ? FlatBytes : SolidBytes) + reference;
        var load = run.Unknowns * BytesPerLoad;
        if (model + load <= availableBytes)
            return (int)Math.Min(int.MaxValue, (availableBytes - model) / load);
        var cure = model + load - reference <= availableBytes
            ? "It would fit with no --reference."
            : "Use one --layer, less --refine or a coarser grid.";
        throw MemoryNeed.Refusal(model + load, availableBytes, cure);
    }
}
