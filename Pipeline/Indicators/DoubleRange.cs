namespace CemFunctional;

/// <summary>Refuses a solution whose figures have overflowed, or underflowed so that it would pass for exact.</summary>
internal static class DoubleRange
{
    // The square of a smaller norm leaves too few digits above the smallest double.
    private const double SmallestNorm = 1e-140;

    /// <summary>Checks an energy, and the norm of an error beside it.</summary>
    public static void Require(Solution solution, double error)
    {
        var snapshots = solution.Snapshots;
        bool IsAtRest() => snapshots.Levels.AreEven && !snapshots.HasSource;
        var isFinite = double.IsFinite(solution.Energy + error);
        if (!isFinite || (Math.Max(solution.Energy, error) <= SmallestNorm && !IsAtRest()))
        {
            throw new CemException("units", "The solution's energy is beyond the range of double precision. "
                + "Give permeability, pressure and source in units nearer 1.");
        }
    }
}
