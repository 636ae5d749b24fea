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

    /// <summary>The integral of the Jacobian's determinant, in closed form (Grandy, 1997).</summary>
    public double Volume
    {
        get
        {
            var (a, b, c) = (corners[7] - corners[1], corners[7] - corners[2], corners[7] - corners[4]);
            var (d, e, f) = (corners[6] - corners[0], corners[5] - corners[0], corners[3] - corners[0]);
            return Math.Abs((a + d).Cross(b).Dot(f) + d.Cross(b + e).Dot(c) + a.Cross(e).Dot(c + f)) / 12;
        }
    }

    /// <summary>From the mean of all corners to that of the upper face across an axis. The lower face lies opposite.</summary>
    public Vector3 ToFace(int axis)
    {
        var (second, third) = (1 << (axis + 1) % 3, 1 << (axis + 2) % 3);
        Vector3 Edge(int first) => corners[first + (1 << axis)] - corners[first];
        return 0.125 * (Edge(0) + Edge(second) + Edge(third) + Edge(second + third));
    }

    public Vector3 FaceArea(Side side)
    {
        var axis = side.Normal();
        var (first, along, up) = (side.IsUpper() ? 1 << axis : 0, 1 << (axis + 1) % 3, 1 << (axis + 2) % 3);
        return Vector3.AreaOf([corners[first], corners[first + along], corners[first + along + up], corners[first + up]]);
    }
}
