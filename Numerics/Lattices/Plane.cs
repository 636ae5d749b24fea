namespace CemFunctional.Numerics;

/// <summary>The entries of a lattice vector with one coordinate fixed: runs of equal length at equal distances.</summary>
internal readonly record struct Plane(int Start, int Run, int Period)
{
    /// <summary>The number in the lattice of the plane's nth entry.</summary>
    public int this[int n] => Start + n / Run * Period + n % Run;

    /// <summary>The entry after another, given how many of its run were left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next(int entry, ref int left)
    {
        if (--left > 0)
            return entry + 1;
        left = Run;
        return entry + 1 + Period - Run;
    }

    public static Plane Across(GridIndex shape, int axis, int place) =>
        new(place * shape.Stride(axis), shape.Stride(axis), shape.Stride(axis) * shape[axis]);
}
