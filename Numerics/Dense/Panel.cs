using System.Runtime.Intrinsics;

namespace CemFunctional.Numerics;

/// <summary>One vector, or eight stored entry by entry, so that one instruction works on several of them.</summary>
internal readonly ref struct Panel(Span<double> values, int width)
{
    public Span<double> Values { get; } = values;

    /// <summary>1 or 8.</summary>
    public int Width { get; } = width;

    public int Rows => Width == 1 ? Values.Length : Values.Length / 8;

    public static Panel Zero(Arena.Scope scratch, int rows, int width) => new(scratch.Take(rows * width), width);

    /// <summary>Some vectors side by side, for reading only. An empty one counts as zero.</summary>
    public static Panel Of(Arena.Scope scratch, scoped ReadOnlySpan<ArraySegment<double>> vectors, int rows, int width)
    {
        if (width == 1 && vectors[0].Count == rows)
            return new(vectors[0], 1);
        var panel = Zero(scratch, rows, width);
        for (var lane = 0; lane < vectors.Length; lane++)
            panel.Set(lane, vectors[lane]);
        return panel;
    }

    public Panel Slice(int start, int rows) => new(Values.Slice(start * Width, rows * Width), Width);

    /// <summary>Sets one of the vectors, or as many of its first entries as are given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(int lane, ReadOnlySpan<double> vector)
    {
        var values = Values;
        for (int n = 0, at = lane; n < vector.Length; n++, at += Width)
            values[at] = vector[n];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Get(int lane, Span<double> vector)
    {
        var values = Values;
        for (int n = 0, at = lane; n < vector.Length; n++, at += Width)
            vector[n] = values[at];
    }

    /// <summary>Row n of this panel += factors[n] times row n of the source.</summary>
    public void AddScaledRows(ReadOnlySpan<double> factors, Panel source)
    {
        for (int row = 0, at = 0; row < factors.Length; row++)
        {
            for (var end = at + Width; at < end; at++)
                Values[at] += factors[row] * source.Values[at];
        }
    }

    /// <summary>Σ|x| of one of the vectors.</summary>
    public double SumOfSizes(int lane)
    {
        var sum = 0.0;
        for (var at = lane; at < Values.Length; at += Width)
            sum += Math.Abs(Values[at]);
        return sum;
    }

    /// <summary>Row n of this panel = row rows[n] of the source.</summary>
    public void Pick(Panel source, ReadOnlySpan<int> rows)
    {
        Values[..(rows.Length * Width)].Clear();
        Gather(source, rows);
    }

    /// <summary>Adds a multiple of a vector's entries on a plane to one of the vectors. An empty vector counts as zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddFrom(int lane, double factor, ReadOnlySpan<double> vector, Plane plane)
    {
        var values = Values;
        for (int n = plane.Start, at = lane, left = plane.Run; n < vector.Length; at += Width, n = plane.Next(n, ref left))
            values[at] += factor * vector[n];
    }

    /// <summary>Sets one of the vectors to another's entries on a plane, less those on a parallel one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetDifference(int lane, ReadOnlySpan<double> vector, Plane plane, Plane parallel)
    {
        var values = Values;
        for (int n = plane.Start, at = lane, left = plane.Run; n < vector.Length; at += Width, n = plane.Next(n, ref left))
            values[at] = vector[n] - vector[n + parallel.Start - plane.Start];
    }

    /// <summary>Adds a smaller panel to the rows on a plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddOn(Plane plane, Panel source)
    {
        for (int n = plane.Start, row = 0, left = plane.Run, rows = source.Rows; row < rows; row++, n = plane.Next(n, ref left))
            AddRow(n, source, row);
    }

    /// <summary>Row rows[n] of this panel += row n of the source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(Panel source, ReadOnlySpan<int> rows)
    {
        if (Width == 1)
        {
            Span<double> to = Values, from = source.Values[..rows.Length];
            for (var n = 0; n < rows.Length; n++)
                to[rows[n]] += from[n];
            return;
        }
        for (var n = 0; n < rows.Length; n++)
            AddRow(rows[n], source, n);
    }

    /// <summary>Row n of this panel += row rows[n] of the source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(Panel source, ReadOnlySpan<int> rows)
    {
        if (Width == 1)
        {
            Span<double> to = Values[..rows.Length], from = source.Values;
            for (var n = 0; n < rows.Length; n++)
                to[n] += from[rows[n]];
            return;
        }
        for (var n = 0; n < rows.Length; n++)
            AddRow(n, source, rows[n]);
    }

    /// <summary>The inner products of eight vectors with each of some others, as one octet for each.</summary>
    public unsafe void Products(ReadOnlySpan<ArraySegment<double>> others, Span<double> octets)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(Width, 8);
        var (rows, last) = (Rows, others.Length - 1);
        var four = stackalloc double[32];
        for (var k = 0; k <= last; k += 4)
        {
            fixed (double* strip = Values, a = others[k].AsSpan(0, rows), b = others[Math.Min(k + 1, last)].AsSpan(0, rows),
                c = others[Math.Min(k + 2, last)].AsSpan(0, rows), d = others[Math.Min(k + 3, last)].AsSpan(0, rows))
            {
                Kernels.Best.Images(four, strip, a, b, c, d, rows);
            }
            new Span<double>(four, 8 * Math.Min(4, others.Length - k)).CopyTo(octets[(8 * k)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddRow(int row, Panel source, int sourceRow)
    {
        if (Width == 1)
        {
            Values[row] += source.Values[sourceRow];
            return;
        }
        ref double to = ref Values.Slice(8 * row, 8)[0], from = ref source.Values.Slice(8 * sourceRow, 8)[0];
        for (nuint n = 0; n < 8; n += 2)
            (Vector128.LoadUnsafe(ref to, n) + Vector128.LoadUnsafe(ref from, n)).StoreUnsafe(ref to, n);
    }
}
