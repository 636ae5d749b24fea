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

    /// <summary>The integral of the Jacobian's determinant. It is exactly 0 for a cell that is pinched flat.</summary>
    public double Volume
    {
        get
        {
            // Sums and differences along each axis give 8 times the coefficients of 1, x, y, xy, z, xz, yz and xyz on [−1, 1]³.
            Span<Vector3> a = [.. corners];
            for (var step = 1; step < 8; step *= 2)
            {
                for (var n = 0; n < 8; n++)
                {
                    if ((n & step) == 0)
                        (a[n], a[n + step]) = (a[n + step] + a[n], a[n + step] - a[n]);
                }
            }

            var twists = a[1].Cross(a[3]).Dot(a[5]) + a[3].Cross(a[2]).Dot(a[6]) + a[5].Cross(a[6]).Dot(a[4]);
            return Math.Abs(a[1].Cross(a[2]).Dot(a[4]) + twists / 3) / 64;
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
