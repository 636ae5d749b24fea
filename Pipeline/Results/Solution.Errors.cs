namespace CemFunctional;

public sealed partial record Solution
{
    /// <summary>‖u − reference‖_a / E(reference).</summary>
    /// <exception cref="CemException">The reference solves another problem, or lives on other blocks.</exception>
    public double EnergyError(Solution reference)
    {
        ThrowIfNull(reference);
        return Relative(Snapshots.EnergyNorm(DifferenceFrom(reference)), reference.Energy);
    }

    /// <summary>‖u − reference‖ / ‖reference‖ in L².</summary>
    /// <inheritdoc cref="EnergyError" path="/exception"/>
    public double L2Error(Solution reference)
    {
        ThrowIfNull(reference);
        return Relative(Snapshots.L2Norm(DifferenceFrom(reference)), Snapshots.L2Norm(reference.Pressure));
    }

    // Both have one datum, and without it a large common pressure costs no digits.
    private Field DifferenceFrom(Solution reference)
    {
        Snapshots.RequireSameProblem(reference.Snapshots, "reference");
        return AboveDatum - reference.AboveDatum;
    }
}
