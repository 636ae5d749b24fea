namespace CemFunctional.Formats;

/// <summary>One step of a run, as the report takes it. Errors are relative, as fractions.</summary>
/// <param name="Iteration">0 for the offline solution.</param>
/// <param name="Dofs">The coarse unknowns.</param>
/// <param name="Estimate">The estimated energy error.</param>
/// <param name="Pressure">A cell array. Values in inactive cells are ignored.</param>
/// <param name="Velocity">The Darcy velocity: a cell array for each of the grid's axes.</param>
/// <param name="Indicators">δ (not its square) at each coarse node; none if the method has no indicators.</param>
/// <param name="Enriched">The nodes whose online functions are new in this step; none in step 0.</param>
/// <param name="EnergyError">The true energy error, if known.</param>
/// <param name="L2Error">The true L2 error, if known.</param>
internal sealed record ReportStep(
    int Iteration,
    int Dofs,
    double Estimate,
    ImmutableArray<double> Pressure,
    ImmutableArray<ImmutableArray<double>> Velocity,
    ImmutableArray<double> Indicators,
    ImmutableArray<int> Enriched,
    double? EnergyError = null,
    double? L2Error = null)
{
    /// <summary>Its name, if it is the result of one of several runs.</summary>
    public string? Case { get; init; }
}
