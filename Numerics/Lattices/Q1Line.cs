using System.Numerics;

namespace CemFunctional.Numerics;

/// <summary>The stiffness matrix of a line of trilinear cells, applied without being stored.</summary>
/// <remarks>
/// Along each axis, a cell takes the differences along its four edges, multiplies them by the mass matrix across that axis, and
/// sends the results back to the edges' ends. The caller fills the four lines of nodes and the three of conductances.
/// </remarks>
internal readonly unsafe ref struct Q1Line
{
    private readonly Span<double> lines;
    private readonly int nodes, stride;

    public Q1Line(Store temporary, int nodes)
    {
        this.nodes = nodes;

        // Lines that lay a whole number of pages apart would share their places in the cache.
        stride = (nodes + 2 * Vector<double>.Count + 7) & -8 | 8;
        lines = temporary.Zeros(15 * stride);
    }

    /// <summary>The values on a line of nodes. Lines count 0 to 3, with y faster than z.</summary>
    public Span<double> Values(int line) => lines.Slice(line * stride, nodes);

    /// <summary>
    /// A multiple of κ·volume/width² along an axis, at each cell's lower node, and zero where there is no cell.
    /// </summary>
    public Span<double> Conductances(int axis) => Values(4 + axis);

    /// <summary>The results on a line of nodes.</summary>
    public Span<double> Image(int line) => Values(7 + line);

    /// <summary>Given the factors that the conductances lack, writes the images or else returns the energy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ApplyIn3D(double alongX, double alongY, double alongZ, bool wantsImages)
    {
        // The mass matrix across an axis is [2 1; 1 2] ⊗ [2 1; 1 2] over 36.
        Vector<double> forX = new(alongX / 36), forY = new(alongY / 36), forZ = new(alongZ / 36), energy = default;
        fixed (double* first = lines)
        {
            nint s = stride;
            for (double* at = first, end = first + nodes; at < end; at += Vector<double>.Count)
            {
                // A corner is named by its place along x, y and z, and an edge by its place along the other two axes.
                Vector<double> u000 = Vector.Load(at), u100 = Vector.Load(at + 1);
                Vector<double> u010 = Vector.Load(at + s), u110 = Vector.Load(at + s + 1);
                Vector<double> u001 = Vector.Load(at + 2 * s), u101 = Vector.Load(at + 2 * s + 1);
                Vector<double> u011 = Vector.Load(at + 3 * s), u111 = Vector.Load(at + 3 * s + 1);
                Vector<double> x00 = u100 - u000, x10 = u110 - u010, x01 = u101 - u001, x11 = u111 - u011;
                Vector<double> y00 = u010 - u000, y10 = u110 - u100, y01 = u011 - u001, y11 = u111 - u101;
                Vector<double> z00 = u001 - u000, z10 = u101 - u100, z01 = u011 - u010, z11 = u111 - u110;
                if (!wantsImages)
                {
                    energy += Vector.Load(at + 4 * s) * forX * Square(x00, x10, x01, x11)
                        + Vector.Load(at + 5 * s) * forY * Square(y00, y10, y01, y11)
                        + Vector.Load(at + 6 * s) * forZ * Square(z00, z10, z01, z11);
                    continue;
                }
                ToFlows(ref x00, ref x10, ref x01, ref x11, Vector.Load(at + 4 * s) * forX);
                ToFlows(ref y00, ref y10, ref y01, ref y11, Vector.Load(at + 5 * s) * forY);
                ToFlows(ref z00, ref z10, ref z01, ref z11, Vector.Load(at + 6 * s) * forZ);
                (-x00 - y00 - z00).Store(at + 7 * s);
                (y00 - x10 - z01).Store(at + 8 * s);
                (z00 - x01 - y01).Store(at + 9 * s);
                (y01 + z01 - x11).Store(at + 10 * s);
                (x00 - y10 - z10).Store(at + 11 * s + 1);
                (x10 + y10 - z11).Store(at + 12 * s + 1);
                (x01 + z10 - y11).Store(at + 13 * s + 1);
                (x11 + y11 + z11).Store(at + 14 * s + 1);
            }
        }
        AddUpperCorners(wantsImages ? 4 : 0);
        return Vector.Sum(energy);
    }

    /// <summary>The same for bilinear cells, which have two lines of nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ApplyIn2D(double alongX, double alongY, bool wantsImages)
    {
        Vector<double> forX = new(alongX / 6), forY = new(alongY / 6), energy = default;
        fixed (double* first = lines)
        {
            nint s = stride;
            for (double* at = first, end = first + nodes; at < end; at += Vector<double>.Count)
            {
                Vector<double> u00 = Vector.Load(at), u10 = Vector.Load(at + 1), u01 = Vector.Load(at + s), u11 =
                    Vector.Load(at + s + 1);
                Vector<double> x0 = u10 - u00, x1 = u11 - u01, y0 = u01 - u00, y1 = u11 - u10;
                Vector<double> kx = Vector.Load(at + 4 * s) * forX, ky = Vector.Load(at + 5 * s) * forY;
                if (!wantsImages)
                {
                    energy += kx * Square(x0, x1) + ky * Square(y0, y1);
                    continue;
                }
                Mass(ref x0, ref x1);
                Mass(ref y0, ref y1);
                (-kx * x0 - ky * y0).Store(at + 7 * s);
                (ky * y0 - kx * x1).Store(at + 8 * s);
                (kx * x0 - ky * y1).Store(at + 11 * s + 1);
                (kx * x1 + ky * y1).Store(at + 12 * s + 1);
            }
        }
        AddUpperCorners(wantsImages ? 2 : 0);
        return Vector.Sum(energy);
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

    // They were written apart, since a store that overlaps the last one is slow to read.
    private void AddUpperCorners(int count) =>
        Vectors.AddMultiple(lines[(7 * stride)..], 1, lines.Slice(11 * stride, count * stride));
}
