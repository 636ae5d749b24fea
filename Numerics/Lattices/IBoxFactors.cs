namespace CemFunctional.Numerics;

/// <summary>M and M + UUᵀ, factorized on each of one or more boxes of pieces. Loads come one to a box.</summary>
internal interface IBoxFactors
{
    /// <summary>False if a pivot was not positive; solutions then mean nothing.</summary>
    bool IsDefinite { get; }

    /// <summary>Replaces loads in the range of M by solutions of Mx = load.</summary>
    void Solve(ArraySegment<double>[] loads);

    /// <summary>Replaces loads by the solutions of (M + UUᵀ)x = load.</summary>
    /// <returns>fᵀM⁻¹f for each of the measured loads f, if any. They share the solve's pass over the factor.</returns>
    double[] SolveUpdated(ArraySegment<double>[] loads, ArraySegment<double>[] measured);

    /// <summary>
    /// Lends the solution of (M + UUᵀ)x = u to use(box, column, x), for a range of each box's own columns u of U.
    /// </summary>
    void SolveColumns(Range columns, Action<int, int, ArraySegment<double>> use);
}
