using System.Numerics;

namespace CemFunctional.Numerics;

/// <summary>One vector, or eight stored entry by entry, so that one instruction works on several of them.</summary>
internal readonly ref struct Panel(Span<double> values, int width)
{
    public Span<double> Values { get; } = values;

    /// <summary>1 or 8.</summary>
    public int Width { get; } = width;

    public int Rows => Values.Length / Width;

    /// <summary>The width that holds a number of vectors, up to eight.</summary>
    public static int WidthFor(int vectors) => vectors > 1 ? 8 : 1;

    public static Panel Zero(Arena.Scope scratch, int rows, int width) => new(scratch.Take(rows * width), width);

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

    /// <summary>Adds to one of the vectors: one vector on a plane, less another on a plane. An empty vector counts as zero.</summary>
    public void AddDifference(int lane, ReadOnlySpan<double> first, Plane plane, ReadOnlySpan<double> second, Plane secondPlane)
    {
        AddFrom(lane, 1, first, plane);
        AddFrom(lane, -1, second, secondPlane);
    }

    /// <summary>Adds a multiple of a smaller panel to the rows on a plane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddOn(Plane plane, double factor, Panel source)
    {
        var run = plane.Run * Width;
        for (int start = plane.Start * Width, at = 0; start < Values.Length; start += plane.Period * Width, at += run)
        {
            if (run == 1)
                Values[start] += factor * source.Values[at];
            else
                Vectors.AddMultiple(Values[start..], factor, source.Values.Slice(at, run));
        }
    }

    /// <summary>Row rows[n] of this panel += row n of the source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(Panel source, ReadOnlySpan<int> rows)
    {
        Span<double> to = Values, from = source.Values;
        for (var n = 0; n < rows.Length; n++)
        {
            if (Width == 1)
                to[rows[n]] += from[n];
            else
                AddOctet(to.Slice(8 * rows[n], 8), from.Slice(8 * n, 8));
        }
    }

    /// <summary>Row n of this panel += row rows[n] of the source.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(Panel source, ReadOnlySpan<int> rows)
    {
        Span<double> to = Values, from = source.Values;
        for (var n = 0; n < rows.Length; n++)
        {
            if (Width == 1)
                to[n] += from[rows[n]];
            else
                AddOctet(to.Slice(8 * n, 8), from.Slice(8 * rows[n], 8));
        }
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddFrom(int lane, double factor, ReadOnlySpan<double> vector, Plane plane)
    {
        var values = Values;
        var (run, period, width) = (plane.Run, plane.Period, Width);
        for (int start = plane.Start, at = lane; start < vector.Length; start += period)
        {
            for (var n = start; n < start + run; n++, at += width)
                values[at] += factor * vector[n];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddOctet(Span<double> to, ReadOnlySpan<double> from)
    {
        var count = Vector<double>.Count;
        for (var n = 0; n < 8; n += count)
            (new Vector<double>(to[n..]) + new Vector<double>(from[n..])).CopyTo(to[n..]);
    }
}
