using System.Numerics;
using System.Runtime.InteropServices;

namespace CemFunctional.Numerics;

/// <summary>Vectors of equal length, in panels of eight.</summary>
internal readonly unsafe ref struct Subspace
{
    // Scratch is never given back to the system, so a search that widens would hold every narrower subspace too.
    private const int LargestInScratch = 1 << 20;

    private readonly Span<double> values;
    private readonly int length;

    public Subspace(Arena.Scope scratch, int length, int width)
    {
        var count = (long)length * width;
        values = count <= LargestInScratch ? scratch.Take((int)count) : Memory.Fresh(count);
        (this.length, Width) = (length, width);
    }

    /// <summary>The number of vectors, a multiple of eight.</summary>
    public int Width { get; }

    public Span<double> Values => values;

    public Panel this[int panel] => new(values.Slice(8 * length * panel, 8 * length), 8);

    /// <summary>The inner products with another subspace, row by row, when they are known to be symmetric.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Products(Subspace other, Span<double> products)
    {
        var tile = stackalloc double[64];
        for (var i = 0; i < Width; i += 8)
        {
            for (var j = 0; j <= i; j += 8)
            {
                new Span<double>(tile, 64).Clear();
                fixed (double* a = this[i / 8].Values, b = other[j / 8].Values)
                    Kernels.Best.SubtractProduct(tile, a, b, length);
                for (var n = 0; n < 64; n++)
                {
                    var (row, column) = (i + n % 8, j + n / 8);
                    products[row * Width + column] = products[column * Width + row] = -tile[n];
                }
            }
        }
    }

    /// <summary>Sets the first vectors to combinations of another subspace's, with one row of weights for each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Combine(Subspace source, ReadOnlySpan<double> weights, int count)
    {
        var tile = stackalloc double[64];
        for (var i = 0; i < count; i += 8)
        {
            this[i / 8].Values.Clear();
            for (var j = 0; j < Width; j += 8)
            {
                for (var n = 0; n < 64; n++)
                    tile[n] = -weights[(i + n % 8) * Width + j + n / 8];
                fixed (double* to = this[i / 8].Values, from = source[j / 8].Values)
                    Kernels.Best.SubtractCombinations(to, tile, from, length);
            }
        }
    }

    /// <summary>Takes from each vector x the part (dual·x)·direction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Deflate(double[] direction, double[] dual)
    {
        Span<double> parts = stackalloc double[8];
        var partLanes = MemoryMarshal.Cast<double, Vector<double>>(parts);
        for (var panel = 0; panel < Width / 8; panel++)
        {
            this[panel].Products([dual], parts);
            var lanes = MemoryMarshal.Cast<double, Vector<double>>(this[panel].Values);
            for (int n = 0, at = 0; n < length; n++)
            {
                foreach (var part in partLanes)
                    lanes[at++] -= direction[n] * part;
            }
        }
    }

    public double[] Column(int number)
    {
        var vector = new double[length];
        this[number / 8].Get(number % 8, vector);
        return vector;
    }
}
