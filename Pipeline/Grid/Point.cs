namespace CemFunctional;

/// <summary>A position, measured from the box's lowest corner in the units of its size.</summary>
/// <param name="X">The distance along x.</param>
/// <param name="Y">The distance along y.</param>
/// <param name="Z">The distance along z; 0 in 2D.</param>
public readonly record struct Point(double X, double Y, double Z = 0)
{
    internal double this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    internal Point With(int axis, double value) => new(axis == 0 ? value : X, axis == 1 ? value : Y, axis == 2 ? value : Z);

    /// <inheritdoc/>
    public override string ToString() => Invariant($"({X:G6}, {Y:G6}, {Z:G6})");
}
