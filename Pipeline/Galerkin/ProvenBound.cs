namespace CemFunctional;

/// <summary>A proven bound on the energy error of any function: ‖e‖² = rᵀA⁻¹r ≤ rᵀL⁻¹r/c, and a flow bounds rᵀL⁻¹r.</summary>
internal static class ProvenBound
{
    // The round-off of the residual itself is taken to be that of changing each unknown, and the error, by these shares.
    private const double ValueRoundOff = 1e-14, ErrorRoundOff = 1e-6;

    private const double RoughReduction = 0.01;

    /// <summary>η/(E − η) for each of some solutions on one model, where η ≥ ‖e‖_a; infinite if η ≥ E.</summary>
    /// <exception cref="CemException">The penalty is too weak for a proof.</exception>
    public static double[] Of(Solution[] solutions)
    {
        solutions[0].Fine.RequireSymmetry("A proven bound", "Go by the estimate, or compare with SolveDirectly");
        Solution.FindDualNorms(solutions);
        return Array.ConvertAll(solutions, solution => Relative(solution, solution));
    }

    /// <summary>A bound for a rough solution, with the lower bound on the true energy taken from a better one.</summary>
    public static double OfRough(Solution solution) =>
        Relative(solution, solution.Minus(1, solution.Fine.Solve(solution.ResidualValues, RoughReduction)));

    private static double Relative(Solution solution, Solution measure) => Eta(solution) is var eta && double.IsFinite(eta)
        ? Solution.Relative(eta, Math.Max(0, measure.Energy - (ReferenceEquals(solution, measure) ? eta : Eta(measure))))
        : double.PositiveInfinity;

    private static double Eta(Solution solution) => (1 + ErrorRoundOff) * solution.DualNorm / Math.Sqrt(solution.Fine.Coercivity)
        + ValueRoundOff * solution.Fine.DiagonalNorm(solution.Values);
}
