namespace CemFunctional;

public sealed partial record Solution
{
    /// <summary>‖u − reference‖_a / E(reference).</summary>
    public double EnergyError(Solution reference) => Relative(Snapshots.EnergyNorm(DifferenceFrom(reference)), reference.Energy);

    /// <summary>‖u − reference‖ / ‖reference‖ in L².</summary>
    public double L2Error(Solution reference) =>
        Relative(Snapshots.L2Norm(DifferenceFrom(reference)), Snapshots.L2Norm(reference.Pressure));

    // The data are subtracted apart, so that a large common pressure costs no digits.
    private Field DifferenceFrom(Solution other) => AboveDatum - other.AboveDatum + (Datum - other.Datum);
}
