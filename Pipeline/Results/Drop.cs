namespace CemFunctional;

/// <summary>A fall in pressure between two opposite sides, with nothing else to drive the flow.</summary>
/// <remarks>It is blocked if no path through cell faces joins the two sides.</remarks>
internal sealed record Drop(Medium Medium, Axis Axis, double Size, bool IsBlocked)
{
    /// <summary>Whether the other sides have a pressure too, which falls evenly along them.</summary>
    public bool IsLinearOnAllSides { get; init; }

    public static Drop? Of(SnapshotSpace snapshots) => snapshots.PureDrop is var (axis, size)
        ? new(snapshots.Problem.Rock, axis, size, IsBlocked: !snapshots.Form.Fine.Crosses(axis))
        : null;

    /// <summary>E²·length/(area·Δp²).</summary>
    public double Permeability(double energy)
    {
        var length = Medium.Grid.Size[(int)Axis];
        var area = Medium.Grid.BoxVolume / length;
        return Math.Pow(energy / Size, 2) * length / area;
    }
}
