namespace CemFunctional.Reading;

/// <summary>A corner-point cell: the trilinear image of a cube.</summary>
internal sealed class Hexahedron
{
    // With x fastest.
    private readonly Vector3[] corners = new Vector3[8];

    public Hexahedron(Pillars pillars, GridIndex cell)
    {
        for (var n = 0; n < corners.Length; n++)
            corners[n] = pillars.Corner(cell, new(n & 1, n >> 1 & 1, n >> 2));
    }

    /// <summary>The integral of the Jacobian's determinant, which two Gauss points an axis take exactly.</summary>
    public double Volume
    {
        get
        {
            var sum = 0.0;
            for (var n = 0; n < 8; n++)
            {
                var at = new Point(SideSamples.Gauss[n & 1], SideSamples.Gauss[n >> 1 & 1], SideSamples.Gauss[n >> 2]);
                sum += Tangent(0, at).Cross(Tangent(1, at)).Dot(Tangent(2, at));
            }

            return Math.Abs(sum) / 8;
        }
    }

    /// <summary>From the mean of all corners to that of the upper face across an axis. The lower face lies opposite.</summary>
    public Vector3 ToFace(int axis) => 0.5 * Tangent(axis, new(0.5, 0.5, 0.5));

    public Vector3 FaceArea(Side side)
    {
        var axis = side.Normal();
        var (first, along, up) = (side.IsUpper() ? 1 << axis : 0, 1 << (axis + 1) % 3, 1 << (axis + 2) % 3);
        return Vector3.AreaOf([corners[first], corners[first + along], corners[first + along + up], corners[first + up]]);
    }

    // The derivative of the position along one of the cube's axes.
    private Vector3 Tangent(int axis, Point at)
    {
        var (second, third) = ((axis + 1) % 3, (axis + 2) % 3);
        Vector3 Edge(int first) => corners[first + (1 << axis)] - corners[first];
        var (s, t) = (at[second], at[third]);
        return (1 - s) * (1 - t) * Edge(0) + s * (1 - t) * Edge(1 << second)
            + (1 - s) * t * Edge(1 << third) + s * t * Edge((1 << second) + (1 << third));
    }
}
