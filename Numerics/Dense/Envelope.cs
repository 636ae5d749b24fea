using System.Buffers;

namespace CemFunctional.Numerics;

/// <summary>
/// The first columns of a symmetric matrix's lower triangle, in strips of eight rows. A strip starts at its first nonzero tile,
/// so one layout serves banded, bordered and dense matrices, and the product kernel reads it without packing.
/// </summary>
internal sealed unsafe partial class Envelope
{
    private readonly int[] first;
    private readonly int[] origins;
    private readonly ArraySegment<double> storage;

    /// <param name="first">For each strip, the tile column where it starts.</param>
    /// <param name="pivotStrips">How many tile columns are stored.</param>
    /// <param name="arena">Where they are kept; without one they are borrowed until <see cref="Release"/>.</param>
    public Envelope(int[] first, int pivotStrips, Arena? arena)
    {
        (this.first, PivotStrips, origins) = (first, pivotStrips, new int[first.Length]);
        var length = 0L;
        for (var strip = 0; strip < first.Length; strip++)
        {
            origins[strip] = unchecked((int)(length - 64L * first[strip]));
            length += 64L * (Math.Min(strip + 1, pivotStrips) - first[strip]);
        }
        if (length > Array.MaxLength - 16)
            throw new InsufficientMemoryException("A dense front would take more than 16 GB.");
        IsBorrowed = arena is null;
        storage = arena?.Take((int)length) ?? Pages.Aligned(ArrayPool<double>.Shared.Rent((int)length + 8))[..(int)length];
        if (IsBorrowed)
            Values.Clear();
    }

    public int Strips => first.Length;

    public int PivotStrips { get; }

    /// <summary>Entry (row, column) stands at <see cref="Origin"/>(row) + 8·column.</summary>
    public Span<double> Values => storage;

    /// <summary>Where each strip would start if it began at column 0.</summary>
    public ReadOnlySpan<int> Origins => origins;

    private bool IsBorrowed { get; }

    public ref double this[int row, int column] => ref Values[Origin(row) + 8 * column];

    public static int StripsFor(int rows) => (rows + 7) / 8;

    /// <summary>A whole lower triangle.</summary>
    public static Envelope Dense(int rows, Arena? arena) => new(new int[StripsFor(rows)], StripsFor(rows), arena);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Origin(int row) => origins[row >> 3] + (row & 7);

    /// <summary>Holds an unknown at zero: an infinite pivot has a zero column and needs no special case.</summary>
    public void Pin(int row) => this[row, row] = double.PositiveInfinity;

    /// <summary>Pins the unknowns that nothing was added to: padding, and those that the matrix does not touch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PinEmpty()
    {
        for (var strip = 0; strip < PivotStrips; strip++)
        {
            var tile = Values.Slice(origins[strip] + 64 * strip, 64);
            for (var diagonal = 0; diagonal < 64; diagonal += 9)
                tile[diagonal] = tile[diagonal] == 0 ? double.PositiveInfinity : tile[diagonal];
        }
    }

    public void Release()
    {
        if (IsBorrowed)
            ArrayPool<double>.Shared.Return(storage.Array!);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double* Tile(double* values, int strip, int column) => values + (origins[strip] + 64 * column);
}
