namespace CemFunctional.Numerics;

/// <summary>M and M + UUᵀ, factorized on each of one or more boxes of pieces. Loads come one to a box.</summary>
internal interface IBoxFactors
{
    /// <summary>False if a pivot was not positive; solutions then mean nothing.</summary>
    bool IsDefinite { get; }

    /// <summary>Replaces loads by the solutions of (M + UUᵀ)x = load.</summary>
    /// <param name="loads">The loads.</param>
    /// <param name="addMeasured">If given, it adds a further load f of a box to a zero vector.</param>
    /// <returns>fᵀM⁻¹f for each box, if asked for. It shares the solve's pass over the factor.</returns>
    double[] SolveUpdated(ArraySegment<double>[] loads, Action<int, ArraySegment<double>>? addMeasured = null);

    /// <summary>
    /// Lends the solution of (M + UUᵀ)x = u to use(box, column, x), for a range of each box's own columns u of U.
    /// </summary>
    void SolveColumns(Range columns, Action<int, int, ArraySegment<double>> use);
}
