using System.Numerics;

namespace CemFunctional.Numerics;

/// <summary>The stiffness matrix of some neighbouring lines of multilinear cells, applied without being stored.</summary>
/// <remarks>
/// Along each axis, a cell takes the differences along its edges, multiplies them by the mass matrix across that axis, and sends
/// the results back to the edges' ends. The lines lie end to end, so that one loop serves them all. Their nodes lie on a lower
/// plane and, in 3D, an upper one.
/// </remarks>
internal readonly unsafe ref struct Q1Strip
{
    // The arrays: values by plane, conductances by axis, and by plane the results of the cells after and before each node.
    private const int FirstConductances = 2, FirstImage = 5, FirstImageFromBefore = 7, Arrays = 9;

    private readonly Span<double> arrays;
    private readonly int width, stride;

    /// <param name="temporary">Lends the memory.</param>
    /// <param name="width">The nodes in a line.</param>
    /// <param name="mostLines">The most lines of nodes on a plane.</param>
    public Q1Strip(Store temporary, int width, int mostLines)
    {
        this.width = width;

        // Arrays that lay a whole number of pages apart would share their places in the cache.
        stride = (width * mostLines + 2 * Vector<double>.Count + 7) & -8 | 8;
        arrays = temporary.Zeros(Arrays * stride);
    }

    /// <summary>The values on some lines of a plane, for the caller to fill.</summary>
    public Span<double> Values(int plane, int lines) => arrays.Slice(plane * stride, lines * width);

    /// <summary>The results on a plane.</summary>
    public Span<double> Image(int plane, int lines) => Values(FirstImage + plane, lines);

    /// <summary>Takes away all cells.</summary>
    public void Clear() => arrays[(FirstConductances * stride)..(FirstImage * stride)].Clear();

    /// <summary>Sets κ·volume/width² along an axis to a·b·factor, for the cells whose lowest nodes make a run.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetConductances(int axis, int firstNode, ReadOnlySpan<double> a, ReadOnlySpan<double> b, double factor)
    {
        fixed (double* to = arrays.Slice((FirstConductances + axis) * stride + firstNode, a.Length), x = a, y = b[..a.Length])
        {
            nint n = 0;
            for (; n + Vector<double>.Count <= a.Length; n += Vector<double>.Count)
                (Vector.Load(x + n) * Vector.Load(y + n) * factor).Store(to + n);
            for (; n < a.Length; n++)
                to[n] = x[n] * y[n] * factor;
        }
    }

    /// <summary>For so many lines of nodes, writes the images or else returns the energy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ApplyIn3D(int lines, bool wantsImages)
    {
        // The mass matrix across an axis is [2 1; 1 2] ⊗ [2 1; 1 2] over 36.
        Vector<double> scale = new(1.0 / 36), energy = default;
        ClearFirstLines();
        fixed (double* first = arrays)
        {
            nint s = stride, w = width;
            for (double* at = first, end = first + (lines - 1) * w; at < end; at += Vector<double>.Count)
            {
                // A corner is named by its place along x, y and z, and an edge by its place along the other two axes.
                Vector<double> u000 = Vector.Load(at), u100 = Vector.Load(at + 1);
                Vector<double> u010 = Vector.Load(at + w), u110 = Vector.Load(at + w + 1);
                Vector<double> u001 = Vector.Load(at + s), u101 = Vector.Load(at + s + 1);
                Vector<double> u011 = Vector.Load(at + s + w), u111 = Vector.Load(at + s + w + 1);
                Vector<double> x00 = u100 - u000, x10 = u110 - u010, x01 = u101 - u001, x11 = u111 - u011;
                Vector<double> y00 = u010 - u000, y10 = u110 - u100, y01 = u011 - u001, y11 = u111 - u101;
                Vector<double> z00 = u001 - u000, z10 = u101 - u100, z01 = u011 - u010, z11 = u111 - u110;
                var k = at + FirstConductances * s;
                if (!wantsImages)
                {
                    energy += Vector.Load(k) * Square(x00, x10, x01, x11) + Vector.Load(k + s) * Square(y00, y10, y01, y11)
                        + Vector.Load(k + 2 * s) * Square(z00, z10, z01, z11);
                    continue;
                }
                ToFlows(ref x00, ref x10, ref x01, ref x11, Vector.Load(k) * scale);
                ToFlows(ref y00, ref y10, ref y01, ref y11, Vector.Load(k + s) * scale);
                ToFlows(ref z00, ref z10, ref z01, ref z11, Vector.Load(k + 2 * s) * scale);
                Send(at + FirstImage * s, w, -x00 - y00 - z00, y00 - x10 - z01);
                Send(at + (FirstImage + 1) * s, w, z00 - x01 - y01, y01 + z01 - x11);
                Send(at + FirstImageFromBefore * s + 1, w, x00 - y10 - z10, x10 + y10 - z11);
                Send(at + (FirstImageFromBefore + 1) * s + 1, w, x01 + z10 - y11, x11 + y11 + z11);
            }
        }
        JoinImages(planes: wantsImages ? 2 : 0, lines);
        return Vector.Sum(energy * scale);
    }

    /// <summary>The same for bilinear cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ApplyIn2D(int lines, bool wantsImages)
    {
        Vector<double> scale = new(1.0 / 6), energy = default;
        ClearFirstLines();
        fixed (double* first = arrays)
        {
            nint s = stride, w = width;
            for (double* at = first, end = first + (lines - 1) * w; at < end; at += Vector<double>.Count)
            {
                Vector<double> u00 = Vector.Load(at), u10 = Vector.Load(at + 1);
                Vector<double> u01 = Vector.Load(at + w), u11 = Vector.Load(at + w + 1);
                Vector<double> x0 = u10 - u00, x1 = u11 - u01, y0 = u01 - u00, y1 = u11 - u10;
                var k = at + FirstConductances * s;
                Vector<double> kx = Vector.Load(k) * scale, ky = Vector.Load(k + s) * scale;
                if (!wantsImages)
                {
                    energy += kx * Square(x0, x1) + ky * Square(y0, y1);
                    continue;
                }
                Mass(ref x0, ref x1);
                Mass(ref y0, ref y1);
                Send(at + FirstImage * s, w, -kx * x0 - ky * y0, ky * y0 - kx * x1);
                Send(at + FirstImageFromBefore * s + 1, w, kx * x0 - ky * y1, kx * x1 + ky * y1);
            }
        }
        JoinImages(planes: wantsImages ? 1 : 0, lines);
        return Vector.Sum(energy);
    }

    // Begins the results on the next line, and then completes those on this one.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Send(double* at, nint width, Vector<double> toThisLine, Vector<double> toNextLine)
    {
        toNextLine.Store(at + width);
        (Vector.Load(at) + toThisLine).Store(at);
    }

    // Times [2 1; 1 2].
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mass(ref Vector<double> a, ref Vector<double> b)
    {
        var sum = a + b;
        a += sum;
        b += sum;
    }

    // That matrix's quadratic form, as a sum of squares.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Square(Vector<double> a, Vector<double> b) => a * a + b * b + (a + b) * (a + b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Square(Vector<double> a, Vector<double> b, Vector<double> c, Vector<double> d) =>
        Square(a, b) + Square(c, d) + Square(a + c, b + d);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ToFlows(
        ref Vector<double> a, ref Vector<double> b, ref Vector<double> c, ref Vector<double> d, Vector<double> weight)
    {
        Mass(ref a, ref b);
        Mass(ref c, ref d);
        Mass(ref a, ref c);
        Mass(ref b, ref d);
        (a, b, c, d) = (a * weight, b * weight, c * weight, d * weight);
    }

    private void ClearFirstLines()
    {
        for (var array = FirstImage; array < Arrays; array++)
            arrays.Slice(array * stride, width + 1).Clear();
    }

    // They were written apart, since a store that overlaps the last one is slow to read.
    private void JoinImages(int planes, int lines)
    {
        for (var plane = 0; plane < planes; plane++)
            Vectors.AddMultiple(Image(plane, lines), 1, Values(FirstImageFromBefore + plane, lines));
    }
}
