namespace CemFunctional.Numerics;

/// <summary>The entries of a lattice vector with one coordinate fixed: runs of equal length at equal distances.</summary>
internal readonly record struct Plane(int Start, int Run, int Period)
{
    /// <summary>The number in the lattice of the plane's nth entry.</summary>
    public int this[int n] => Start + n / Run * Period + n % Run;

    public static Plane Across(GridIndex shape, int axis, int place) =>
        new(place * shape.Stride(axis), shape.Stride(axis), shape.Stride(axis) * shape[axis]);
}
