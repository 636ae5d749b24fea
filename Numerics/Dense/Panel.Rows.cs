using System.Runtime.InteropServices;

namespace CemFunctional.Numerics;

// Row by row. For one vector each is a plain loop or a kernel, and for eight the same with an octet for a number.
internal readonly ref partial struct Panel
{
    public Span<Octet> Octets => MemoryMarshal.Cast<double, Octet>(Values);

    /// <summary>Row n of this panel = row rows[n] of the source, which may then be cleared.</summary>
    public void Pick(Panel source, ReadOnlySpan<int> rows, bool clearsSource)
    {
        if (Width == 1)
            Pick(Values, source.Values, rows, clearsSource);
        else
            Pick(Octets, source.Octets, rows, clearsSource);
    }

    /// <summary>Row rows[n] of this panel = row n of the source.</summary>
    public void Place(Panel source, ReadOnlySpan<int> rows)
    {
        if (Width == 1)
            Place(Values, source.Values, rows);
        else
            Place(Octets, source.Octets, rows);
    }

    /// <summary>Multiplies each row by its own factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ScaleRows(ReadOnlySpan<double> factors)
    {
        if (Width == 1)
        {
            Vectors.Multiply(Values, factors, Values);
            return;
        }
        var rows = Octets[..factors.Length];
        for (var n = 0; n < rows.Length; n++)
            rows[n] *= factors[n];
    }

    /// <summary>Adds combinations of some vectors, with a row of coefficients for each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddCombinations(double[][] vectors, Panel coefficients)
    {
        var rows = Octets;
        for (var k = 0; k < vectors.Length; k++)
        {
            if (Width == 1)
            {
                Vectors.AddMultiple(Values, coefficients.Values[k], vectors[k]);
                continue;
            }
            var weights = coefficients.Octets[k];
            var vector = vectors[k].AsSpan(0, rows.Length);
            for (var n = 0; n < rows.Length; n++)
                rows[n] = rows[n].PlusMultiple(weights, vector[n]);
        }
    }

    /// <summary>Writes the products with some vectors, a row for each.</summary>
    public void WriteProducts(double[][] vectors, Panel products)
    {
        if (Width > 1)
            Products(Array.ConvertAll(vectors, vector => new ArraySegment<double>(vector)), products.Values);
        for (var k = 0; k < vectors.Length && Width == 1; k++)
            products.Values[k] = Vectors.Dot(vectors[k], Values);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pick<T>(Span<T> to, Span<T> from, ReadOnlySpan<int> rows, bool clearsSource)
        where T : unmanaged
    {
        to = to[..rows.Length];
        for (var n = 0; n < rows.Length; n++)
        {
            ref var row = ref from[rows[n]];
            to[n] = row;
            if (clearsSource)
                row = default;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Place<T>(Span<T> to, ReadOnlySpan<T> from, ReadOnlySpan<int> rows)
    {
        from = from[..rows.Length];
        for (var n = 0; n < rows.Length; n++)
            to[rows[n]] = from[n];
    }
}
