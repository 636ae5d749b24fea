using System.Numerics;
using System.Runtime.InteropServices;

namespace CemFunctional.Numerics;

/// <summary>Gv = μMv for small symmetric matrices, by Cholesky and Jacobi. Matrices are stored row by row.</summary>
/// <remarks>Subspace iteration solves thousands of these, nearly diagonal already, where Jacobi needs a sweep or two.</remarks>
internal static class SmallEigenproblem
{
    /// <summary>
    /// Returns the eigenvalues, largest first, and overwrites G with the M-orthonormal eigenvectors, one a row. Directions in
    /// which M is singular come last, as zeros. M is overwritten too. The size must be a multiple of eight.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Solve(Span<double> g, Span<double> m, int size)
    {
        using var scratch = Arena.Scratch();
        var vectors = scratch.Take(size * size);
        InverseFactor(m, vectors, size);
        Congruence(g, vectors, m, size);
        for (var sweep = 0; sweep < 40 && Sweep(g, vectors, size); sweep++)
        {
        }
        var (values, order) = (new double[size], new int[size]);
        for (var i = 0; i < size; i++)
        {
            var at = i;
            for (; at > 0 && values[at - 1] < g[i * size + i]; at--)
                (values[at], order[at]) = (values[at - 1], order[at - 1]);
            (values[at], order[at]) = (g[i * size + i], i);
        }
        for (var i = 0; i < size; i++)
            vectors.Slice(order[i] * size, size).CopyTo(g[(i * size)..]);
        return values;
    }

    // The rows of L⁻¹, for M = LLᵀ, by elimination on [M | I].
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void InverseFactor(Span<double> m, Span<double> inverse, int size)
    {
        Span<double> floors = new double[size];
        for (var i = 0; i < size; i++)
            (inverse[i * size + i], floors[i]) = (1, 1e-13 * Math.Abs(m[i * size + i]));
        for (var j = 0; j < size; j++)
        {
            var pivot = m[j * size + j];
            var reciprocal = pivot > floors[j] ? 1 / pivot : 0;
            var row = inverse.Slice(j * size, size);
            for (var i = j + 1; i < size; i++)
            {
                var factor = -m[j * size + i] * reciprocal;
                Vectors.AddMultiple(m[(i * size)..], factor, m.Slice(j * size, size));
                Vectors.AddMultiple(inverse[(i * size)..], factor, row);
            }
            var scale = Math.Sqrt(reciprocal);
            foreach (ref var entry in row)
                entry *= scale;
        }
    }

    // G = TGTᵀ.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Congruence(Span<double> g, ReadOnlySpan<double> t, Span<double> work, int size)
    {
        work.Clear();
        for (var i = 0; i < size; i++)
        {
            for (var k = 0; k <= i; k++)
                Vectors.AddMultiple(work[(i * size)..], t[i * size + k], g.Slice(k * size, size));
        }
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
                g[i * size + j] = g[j * size + i] = Vectors.Dot(work.Slice(i * size, size), t[(j * size)..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool Sweep(Span<double> g, Span<double> vectors, int size)
    {
        var rotated = false;
        for (var p = 0; p < size; p++)
        {
            for (var q = p + 1; q < size; q++)
            {
                var (a, b, off) = (g[p * size + p], g[q * size + q], g[p * size + q]);
                if (off * off <= 1e-24 * Math.Abs(a * b) + 1e-60)
                    continue;
                var tangent = 2 * off / (b - a + Math.CopySign(Math.Sqrt((b - a) * (b - a) + 4 * off * off), b - a));
                var cosine = 1 / Math.Sqrt(1 + tangent * tangent);
                Rotate(g.Slice(p * size, size), g.Slice(q * size, size), cosine, tangent * cosine);
                Rotate(vectors.Slice(p * size, size), vectors.Slice(q * size, size), cosine, tangent * cosine);
                (g[p * size + p], g[q * size + q], g[p * size + q], g[q * size + p]) =
                    (a - tangent * off, b + tangent * off, 0, 0);
                for (var k = 0; k < size; k++)
                    (g[k * size + p], g[k * size + q]) = (g[p * size + k], g[q * size + k]);
                rotated = true;
            }
        }
        return rotated;
    }

    // The size is a multiple of eight.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Rotate(Span<double> first, Span<double> second, double cosine, double sine)
    {
        var a = MemoryMarshal.Cast<double, Vector<double>>(first);
        var b = MemoryMarshal.Cast<double, Vector<double>>(second);
        for (var k = 0; k < a.Length; k++)
            (a[k], b[k]) = (cosine * a[k] - sine * b[k], sine * a[k] + cosine * b[k]);
    }
}
