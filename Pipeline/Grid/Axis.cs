namespace CemFunctional;

/// <summary>A coordinate direction. A 2D problem has <see cref="X"/> and <see cref="Y"/>.</summary>
public enum Axis
{
    /// <summary>The axis along which cell numbers vary fastest.</summary>
    X,

    /// <summary>The second axis.</summary>
    Y,

    /// <summary>The third axis, across layers.</summary>
    Z,
}
