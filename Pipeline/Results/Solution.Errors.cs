namespace CemFunctional;

public sealed partial record Solution
{
    /// <summary>‖u − reference‖_a / E(reference).</summary>
    /// <remarks>
    /// The reference may live on other blocks, so that one fine solve serves a study in H. In the two-point scheme that changes
    /// nothing. In the dg scheme the blocks are part of the discretization, and the error cannot fall below their difference.
    /// </remarks>
    /// <exception cref="CemException">The reference solves another problem, or in another scheme.</exception>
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
        return Relative(Snapshots.L2Norm(DifferenceFrom(reference)), reference.Snapshots.L2Norm(reference.Pressure));
    }

    // Both have one offset, and without it a large common pressure costs no digits.
    private Field DifferenceFrom(Solution reference)
    {
        var (own, other) = (Snapshots, reference.Snapshots);
        if (own.Coarse == other.Coarse || own.Coarse.Grid != other.Coarse.Grid || own.Coarse.Element != other.Coarse.Element)
        {
            own.RequireSameProblem(other, "reference");
            return AboveOffset - reference.AboveOffset;
        }

        own.RequireSameProblemOnOtherBlocks(other, "reference");
        Field Here(Field field) => field.OnOtherBlocks(own.Coarse, own.Problem.Rock);
        return AboveOffset - Here(reference.AboveOffset) + (Offset - Here(reference.Offset));
    }
}
