namespace CemFunctional;

/// <summary>A proven bound on the energy error of any function: ‖e‖² = rᵀA⁻¹r ≤ rᵀL⁻¹r/c, and a flow bounds rᵀL⁻¹r.</summary>
internal static class ProvenBound
{
    // The round-off of the residual itself is taken to be that of changing each unknown, and the error, by these shares.
    private const double ValueRoundOff = 1e-14, ErrorRoundOff = 1e-6;

    /// <summary>η/(E − η) for each of some solutions on one model, where η ≥ ‖e‖_a; infinite if η ≥ E.</summary>
    /// <exception cref="CemException">The penalty is too weak for a proof.</exception>
    public static double[] Of(Solution[] solutions)
    {
        var fine = solutions[0].Fine;
        fine.RequireSymmetry("A proven bound", "Go by the estimate, or compare with SolveDirectly");
        var coercivity = fine.Coercivity;
        Solution.FindDualNorms(solutions);
        double Relative(Solution solution)
        {
            var eta = (1 + ErrorRoundOff) * solution.DualNorm / Math.Sqrt(coercivity)
                + ValueRoundOff * fine.DiagonalNorm(solution.Values);
            return double.IsFinite(eta) ? Solution.Relative(eta, Math.Max(0, solution.Energy - eta)) : double.PositiveInfinity;
        }

        return Array.ConvertAll(solutions, Relative);
    }
}
