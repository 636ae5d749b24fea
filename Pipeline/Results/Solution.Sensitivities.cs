namespace CemFunctional;

public sealed partial record Solution
{
    /// <summary>The part of E² that one component of κ contributes in each cell, as a cell array.</summary>
    /// <remarks>
    /// Under a pressure drop it is also the derivative of E² by the logarithm of that κ. Divided by E², it is then
    /// ∂ln k/∂ln κ for the effective permeability k.
    /// </remarks>
    /// <inheritdoc cref="SnapshotSpace.EnergyProductByCell" path="/exception"/>
    public ImmutableArray<double> EnergyByCell(Axis axis)
    {
        var own = new Argument(Pressure, HasData: true);
        return Snapshots.ProductByCell(own, own, axis);
    }

    /// <summary>The derivative of a reading J(u) by the logarithm of one component of each cell's κ, as a cell array.</summary>
    /// <param name="adjoint">
    /// The z with a(z, ·) = J(·). For a well's pressure, it is the pressure of a unit rate in that well, with the sides' and the
    /// fixed cells' data at 0.
    /// </param>
    /// <param name="axis">The component. For a κ that is the same in all directions, add up those of all axes.</param>
    /// <inheritdoc cref="SnapshotSpace.EnergyProductByCell" path="/exception"/>
    public ImmutableArray<double> Sensitivities(Field adjoint, Axis axis)
    {
        ThrowIfNull(adjoint);
        Fine.RequireSymmetry("Sensitivities", "Use finite differences");
        return Snapshots.ProductByCell(new(Pressure, HasData: true), new(-adjoint, HasData: false), axis);
    }
}
