namespace CemFunctional.Reading;

/// <summary>A point or a direction in a corner-point grid, with z as the depth.</summary>
internal readonly record struct Vector3(double X, double Y, double Z)
{
    public static implicit operator Vector3(Point point) => new(point.X, point.Y, point.Z);

    public static Vector3 operator +(Vector3 a, Vector3 b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Vector3 operator -(Vector3 a, Vector3 b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Vector3 operator *(double factor, Vector3 a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    /// <summary>A polygon's area times its normal. It is the same for every surface that the polygon bounds.</summary>
    public static Vector3 AreaOf(ReadOnlySpan<Vector3> polygon)
    {
        Vector3 sum = default;
        for (var n = 2; n < polygon.Length; n++)
            sum += (polygon[n - 1] - polygon[0]).Cross(polygon[n] - polygon[0]);
        return 0.5 * sum;
    }

    public double Dot(Vector3 other) => X * other.X + Y * other.Y + Z * other.Z;

    public Vector3 Cross(Vector3 other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, X * other.Y - Y * other.X);
}
