namespace CemFunctional;

/// <summary>
/// Refuses a solution whose estimate round-off may have fooled. A factor loses the coupling of a stiff cell to its neighbours, so
/// that neither the solve nor the indicators see an error in its pressure.
/// </summary>
/// <remarks>
/// Contrast alone does no harm: tight cells are no danger. Only rock far stiffer than the flow as a whole is. The flow that
/// balances the residual takes no factor, so its norm still shows such an error.
/// </remarks>
internal static class RoundOffCheck
{
    // A cell's conductance over that of the whole flow: above the first it is checked, and the second is safe.
    private const double Suspect = 1e12, Safe = 1e10;

    // The norm may exceed the tolerance by this factor, and by this share of the energy for its own round-off.
    private const double Slack = 10, Explained = 1e-3;

    /// <exception cref="CemException">Round-off has won.</exception>
    public static void Require(Solution solution, double tolerance)
    {
        var problem = solution.Snapshots.Problem;
        var typical = FlowPermeability(solution) / problem.Mobility;
        var stiffest = problem.Grid.Axes.Max(axis => Vectors.Largest(problem.Rock.Conducting((int)axis)));
        var isSuspect = typical > 0 && stiffest > Suspect * typical;
        if (!isSuspect || solution.Balancing.Norm <= (Explained + Slack * tolerance) * solution.Energy)
            return;
        throw new CemException(FaultKind.Precision, "permeability", name =>
            Invariant($"Round-off has won: κ reaches {stiffest:G3}, where the flow as a whole sees about {typical:G3}. ")
            + $"If that marks missing data, give {name("missing")}. "
            + Invariant($"Otherwise lower it, as with {name("transform")} \"min(v,{Safe * typical:0e0})\"."));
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
