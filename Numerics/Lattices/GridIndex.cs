namespace CemFunctional;

/// <summary>The place of a cell, a block or a coarse node along each axis, counting from 0; or a count along each.</summary>
/// <param name="X">The place along x.</param>
/// <param name="Y">The place along y.</param>
/// <param name="Z">The place along z; 0 in 2D.</param>
public readonly record struct GridIndex(int X, int Y, int Z = 0)
{
    internal int this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    /// <summary>As a shape: how many places it holds.</summary>
    internal int Count => X * Y * Z;

    /// <summary>The same for a shape that ranks share, whose places an int may not count.</summary>
    internal long LongCount => (long)X * Y * Z;

    /// <summary>0 or 1 along each axis. Places with equal parities are never neighbours.</summary>
    internal GridIndex Parity => new(X & 1, Y & 1, Z & 1);

    internal static GridIndex From(Func<int, int> along) => new(along(0), along(1), along(2));

    internal GridIndex With(int axis, int place) => new(axis == 0 ? place : X, axis == 1 ? place : Y, axis == 2 ? place : Z);

    internal GridIndex Moved(int axis, int by) => With(axis, this[axis] + by);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal GridIndex Plus(GridIndex other) => new(X + other.X, Y + other.Y, Z + other.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal GridIndex Minus(GridIndex other) => new(X - other.X, Y - other.Y, Z - other.Z);

    internal GridIndex Shifted(int each) => new(X + each, Y + each, Z + each);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal GridIndex Least(GridIndex other) => new(Math.Min(X, other.X), Math.Min(Y, other.Y), Math.Min(Z, other.Z));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal GridIndex Greatest(GridIndex other) => new(Math.Max(X, other.X), Math.Max(Y, other.Y), Math.Max(Z, other.Z));

    /// <summary>As a shape: how far apart the numbers of neighbours along an axis are.</summary>
    internal int Stride(int axis) => axis == 0 ? 1 : axis == 1 ? X : X * Y;

    /// <summary>As a shape: the number of a place, x fastest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int Number(GridIndex place) => place.X + X * (place.Y + Y * place.Z);

    /// <summary>As a shape: the place with a number.</summary>
    internal GridIndex Place(int number) => new(number % X, number / X % Y, number / (X * Y));

    /// <summary>As a shape: whether it holds a place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal bool Holds(GridIndex place) => (uint)place.X < X && (uint)place.Y < Y && (uint)place.Z < Z;

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"({X}, {Y}, {Z})");
}
