namespace CemFunctional.Numerics;

/// <summary>The pivots' columns of a <see cref="FrontAssembly"/>, addressed by unknowns.</summary>
internal readonly unsafe struct FrontEntries(int* places, int* origins, double* values, int pivots)
{
    /// <summary>Adds to a symmetric pair of entries, if they belong here: both unknowns present, and one a pivot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(nint unknown, nint other, double value)
    {
        int row = places[unknown], column = places[other];
        if (row < column)
            (row, column) = (column, row);
        if ((uint)column < (uint)pivots)
            values[origins[row >> 3] + (row & 7) + 8 * column] += value;
    }
}
