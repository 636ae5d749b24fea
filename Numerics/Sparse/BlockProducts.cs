using System.Runtime.InteropServices;

namespace CemFunctional.Numerics;

/// <summary>
/// One block's share of a Gram matrix's lower triangle: the products of some rows' images with the columns' vectors.
/// </summary>
internal sealed class BlockProducts
{
    private readonly int[] rows, columns;

    // For each eight rows, one octet for each column up to the highest of those rows.
    private readonly double[][] octets;

    /// <param name="columns">The numbers of the columns, rising.</param>
    /// <param name="rows">The numbers of the rows.</param>
    /// <param name="vectors">Each column's vector.</param>
    /// <param name="addImages">Adds the images of up to eight rows to the lanes of a panel.</param>
    public BlockProducts(int[] columns, int[] rows, ArraySegment<double>[] vectors, Action<int[], Panel> addImages)
    {
        (this.rows, this.columns) = (columns.Length > 0 ? rows : [], columns);
        octets = new double[Envelope.StripsFor(this.rows.Length)][];
        for (var strip = 0; strip < octets.Length; strip++)
        {
            using var scratch = Arena.Scratch();
            var numbers = rows[(8 * strip)..Math.Min(8 * strip + 8, rows.Length)];
            var needed = Array.BinarySearch(columns, numbers.Max()) is var found && found >= 0 ? found + 1 : ~found;
            octets[strip] = new double[8 * needed];
            if (needed == 0)
                continue;
            var images = Panel.Zero(scratch, vectors[0].Count, 8);
            addImages(numbers, images);
            images.Products(vectors.AsSpan(0, needed), octets[strip]);
        }
    }

    /// <summary>
    /// Sums a row over blocks, in their order. Entries that are exactly zero are left out; the diagonal comes first.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static SparseRow Row(int row, BlockProducts[] blocks)
    {
        var most = 1;
        foreach (var block in blocks)
            most += block.columns.Length;
        using var scratch = Arena.Scratch();
        var values = scratch.Take(most);
        var numbers = MemoryMarshal.Cast<double, int>(scratch.TakeUnset(most));
        var (places, count) = (Places.Borrow(row + 1), 1);
        (places[row], numbers[0]) = (0, row);
        foreach (var block in blocks)
        {
            var (lane, columns) = (block.rows.AsSpan().IndexOf(row), block.columns);
            var octets = lane >= 0 ? block.octets[lane / 8] : [];
            for (int n = 0, at = lane & 7; at < octets.Length && columns[n] <= row; n++, at += 8)
            {
                if (octets[at] == 0)
                    continue;
                if (places[columns[n]] < 0)
                    numbers[places[columns[n]] = count++] = columns[n];
                values[places[columns[n]]] += octets[at];
            }
        }
        Places.Clear(places, numbers[..count]);
        Places.Return(places);
        return new([.. numbers[..count]], [.. values[..count]]);
    }
}
