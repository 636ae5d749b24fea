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

    /// <summary>The four or six sides of a grid's box.</summary>
    public static Side[] Of(Grid grid) => [.. Enumerable.Range(0, 2 * grid.Dimension).Select(side => (Side)side)];

    public static int Normal(this Side side) => (int)side / 2;

    public static bool IsUpper(this Side side) => (int)side % 2 == 1;

    /// <summary>The step along its normal that leads out through it.</summary>
    public static int Outward(this Side side) => side.IsUpper() ? 1 : -1;

    public static Side Opposite(this Side side) => Of(side.Normal(), !side.IsUpper());

    /// <summary>The first or last layer of a box, whichever lies on this side of it.</summary>
    public static Box LayerOf(this Side side, Box box)
    {
        var axis = side.Normal();
        var layer = side.IsUpper() ? box.High[axis] - 1 : box.Low[axis];
        return box.Between(axis, layer, layer + 1);
    }

    public static string Name(this Side side) => side.ToString().ToLowerInvariant();
}
