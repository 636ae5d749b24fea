namespace CemFunctional;

/// <summary>A side of the box. A 2D problem has the first four.</summary>
public enum Side
{
    /// <summary>Where x is 0.</summary>
    XMin,

    /// <summary>Where x is largest.</summary>
    XMax,

    /// <summary>Where y is 0.</summary>
    YMin,

    /// <summary>Where y is largest.</summary>
    YMax,

    /// <summary>Where z is 0.</summary>
    ZMin,

    /// <summary>Where z is largest.</summary>
    ZMax,
}

internal static class Sides
{
    public static Side Of(int axis, bool upper) => (Side)(2 * axis + (upper ? 1 : 0));

    public static int Normal(this Side side) => (int)side / 2;

    public static bool IsUpper(this Side side) => (int)side % 2 == 1;

    public static string Name(this Side side) => side.ToString().ToLowerInvariant();
}
