namespace CemFunctional;

/// <summary>A fall in pressure between two opposite sides, with nothing else to drive the flow.</summary>
/// <remarks>It is blocked if no path through cell faces joins the two sides.</remarks>
internal sealed record Drop(Medium Medium, Axis Axis, double Size, bool IsBlocked)
{
    public static Drop? Of(SnapshotSpace snapshots)
    {
        if (snapshots.Problem.PressureSides is not [var lower, var upper] || upper != lower.Opposite() || snapshots.HasSource)
            return null;
        var size = snapshots.Datum.PressureOn(lower) - snapshots.Datum.PressureOn(upper);
        var (medium, axis) = (snapshots.Problem.Medium, (Axis)lower.Normal());
        return size == 0 ? null : new(medium, axis, size, IsBlocked: !snapshots.Form.Fine.Crosses(axis));
    }

    /// <summary>E²·length/(area·Δp²).</summary>
    public double Permeability(double energy)
    {
        var extents = Medium.Grid.Size;
        var length = extents[(int)Axis];
        var area = extents.Aggregate(1.0, (volume, extent) => volume * extent) / length;
        return Math.Pow(energy / Size, 2) * length / area;
    }
}
