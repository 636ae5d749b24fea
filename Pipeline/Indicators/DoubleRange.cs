namespace CemFunctional;

/// <summary>Refuses a solution whose figures have overflowed, or underflowed so that it would pass for exact.</summary>
internal static class DoubleRange
{
    // The square of a smaller norm leaves too few digits above the smallest double.
    private const double SmallestNorm = 1e-140;

    public static void RequireFinite(double figure)
    {
        if (!double.IsFinite(figure))
            throw OutOfRange();
    }

    /// <summary>Checks the norm of a solution's error, beside its energy.</summary>
    public static void Require(Solution solution, double error)
    {
        RequireFinite(error);
        if (Math.Max(solution.Energy, error) > SmallestNorm)
            return;
        var isAtRest = solution.Snapshots.Offset.AreEven && !solution.Snapshots.HasSource;
        if (!isAtRest)
            throw OutOfRange();
    }

    private static CemException OutOfRange() => new(FaultKind.Precision, "units", _ =>
        "The solution's energy is beyond the range of double precision. "
        + "Give permeability, pressure and source in units nearer 1.");
}
