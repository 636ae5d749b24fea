namespace CemFunctional;

/// <summary>
/// Refuses a solution whose estimate round-off may have fooled. A factor loses the coupling of a stiff cell to its neighbours, so
/// that neither the solve nor the indicators see an error in its pressure.
/// </summary>
/// <remarks>
/// Contrast alone does no harm: tight cells are no danger. Only rock far stiffer than the flow as a whole is, and that holds
/// almost no energy. So the problem with such rock softened has the same solution, and is within reach of double precision.
/// </remarks>
internal static class RoundOffCheck
{
    // A cell's conductance over that of the whole flow: above the first it is checked, and is softened to the second.
    private const double Suspect = 1e12, Softened = 1e10;

    // The relative difference in energy that softening and the second solve's own round-off can explain.
    private const double Explained = 1e-3;

    /// <exception cref="CemException">Round-off has won.</exception>
    public static void Require(Solution solution, double tolerance)
    {
        var fine = solution.Snapshots;
        var medium = fine.Problem.Medium;
        var typical = FlowPermeability(solution);
        var stiffest = medium.Grid.Axes.Max(axis => Vectors.Largest(medium.Conducting((int)axis)));
        if (!(typical > 0 && stiffest > Suspect * typical))
            return;

        var soft = fine.On(medium.CappedAt(Softened * typical), fine.Form);
        var other = soft.Auxiliary().Localize().Unfold().Run(new() { Tolerance = Math.Max(tolerance, Explained / 10) }).Last;
        var inDatum = fine.Datum.Values - soft.Datum.Values;
        var difference = soft.EnergyNorm(solution.AboveDatum - other.Solution.AboveDatum + inDatum) / other.Energy;
        if (difference <= Explained + 2 * (tolerance + other.EstimatedError))
            return;
        throw new CemException(FaultKind.Precision, "permeability", name =>
            Invariant($"Round-off has won: κ reaches {stiffest:G3}, where the flow as a whole sees about {typical:G3}. ")
            + $"If that marks missing data, give {name("missing")}. "
            + Invariant($"Otherwise lower it, as with {name("transform")} \"min(v,{Softened * typical:0e0})\"."));
    }

    // The κ of one cell that would carry the solution's energy under its whole range of pressure.
    private static double FlowPermeability(Solution solution)
    {
        var grid = solution.Snapshots.Problem.Grid;
        var range = Vectors.Largest(solution.Values);
        var volume = grid.Size.Aggregate(1.0, (product, extent) => product * extent) / grid.CellCount;
        var thinnest = grid.Axes.Min(axis => grid.Size[(int)axis] / grid.Shape[(int)axis]);
        return Math.Pow(solution.Energy / range * thinnest, 2) / volume;
    }
}
