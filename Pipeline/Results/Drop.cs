namespace CemFunctional;

/// <summary>A fall in pressure between two opposite sides, with nothing else to drive the flow.</summary>
internal sealed record Drop(Medium Medium, Axis Axis, double Size)
{
    /// <summary>Whether no path through cell faces joins the two sides.</summary>
    public bool IsBlocked => !Contacts.Crosses(Medium, Axis);

    public static Drop? Of(SnapshotSpace snapshots)
    {
        if (snapshots.Problem.PressureSides is not [var lower, var upper] || upper != lower.Opposite() || snapshots.HasSource)
            return null;
        var pressures = snapshots.Datum.Pressures;
        var size = pressures.On(lower) - pressures.On(upper);
        return size == 0 ? null : new(snapshots.Problem.Medium, (Axis)lower.Normal(), size);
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
