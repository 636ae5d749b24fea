namespace CemFunctional.Numerics;

// The order of each sum depends on its length alone, never on where the data lies, so that every run gives the same bits.
internal sealed unsafe partial class Kernels<T>
{
    [MethodImpl(Hot)]
    public override void SubtractImage(double* octet, double* strip, double* x, int length)
    {
        for (var row = 0; row < 8; row += 2 * T.Count)
        {
            T low = default, high = default, nextLow = default, nextHigh = default;
            for (double* s = strip + row, at = x, end = x + length; at < end; s += 16, at += 2)
            {
                Accumulate(ref low, ref high, T.Load(s), High(s), T.Fill(at[0]));
                Accumulate(ref nextLow, ref nextHigh, T.Load(s + 8), High(s + 8), T.Fill(at[1]));
            }
            StorePair(octet + row, T.Load(octet + row) - (low + nextLow), High(octet + row) - (high + nextHigh));
        }
    }

    [MethodImpl(Hot)]
    public override void SubtractTransposedImage(double* x, double* strip, double* octet, int length)
    {
        T a = T.Load(octet), b = T.Load(octet + T.Count % 8), c = T.Load(octet + 2 * T.Count % 8);
        var d = T.Load(octet + 3 * T.Count % 8);
        // Last column first: a back substitution then sweeps its memory in one direction, which the processor can foresee.
        nint k = length;
        for (; k >= 4; k -= 4)
        {
            var s = strip + 8 * (k - 4);
            T fourth = Products(s + 24, a, b, c, d), third = Products(s + 16, a, b, c, d), second = Products(s + 8, a, b, c, d);
            T.SubtractSums(x + k - 4, Products(s, a, b, c, d), second, third, fourth);
        }
        while (k-- > 0)
            x[k] -= Products(strip + 8 * k, a, b, c, d).Sum();
    }

    [MethodImpl(Hot)]
    public override double Dot(double* x, double* y, int length)
    {
        T even = default, odd = default;
        nint n = 0;
        for (; n + 2 * T.Count <= length; n += 2 * T.Count)
        {
            even = even.PlusProduct(T.Load(x + n), T.Load(y + n));
            odd = odd.PlusProduct(T.Load(x + n + T.Count), T.Load(y + n + T.Count));
        }
        var sum = (even + odd).Sum();
        for (; n < length; n++)
            sum += x[n] * y[n];
        return sum;
    }

    [MethodImpl(Hot)]
    public override void Combine(double* y, double* a, double factor, double* b, int length)
    {
        var factors = T.Fill(factor);
        nint n = 0;
        for (; n + T.Count <= length; n += T.Count)
            T.Load(a + n).PlusProduct(factors, T.Load(b + n)).Store(y + n);
        for (; n < length; n++)
            y[n] = a[n] + factor * b[n];
    }

    [MethodImpl(Hot)]
    public override void Multiply(double* y, double* a, double* b, int length)
    {
        nint n = 0;
        for (; n + T.Count <= length; n += T.Count)
            (T.Load(a + n) * T.Load(b + n)).Store(y + n);
        for (; n < length; n++)
            y[n] = a[n] * b[n];
    }

    [MethodImpl(Hot)]
    public override void Scale(double* x, double factor, int length)
    {
        var factors = T.Fill(factor);
        nint n = 0;
        for (; n + T.Count <= length; n += T.Count)
            (factors * T.Load(x + n)).Store(x + n);
        for (; n < length; n++)
            x[n] *= factor;
    }

    [MethodImpl(Hot)]
    public override void AddProduct(double* y, double* a, double* b, int length)
    {
        nint n = 0;
        for (; n + T.Count <= length; n += T.Count)
            T.Load(y + n).PlusProduct(T.Load(a + n), T.Load(b + n)).Store(y + n);
        for (; n < length; n++)
            y[n] += a[n] * b[n];
    }

    [MethodImpl(Hot)]
    public override void ApplyToVector(double* y, double* x, in StencilView stencil)
    {
        var view = stencil;
        for (nint n = 0; n < view.Size; n += T.Count)
        {
            T centre = T.Load(x + n), ahead = T.Load(view.RowSums + n) * centre, behind = default;
            var band = view.Bands + n;
            for (var k = 0; k < view.BandCount; k++, band += view.Size)
            {
                nint offset = view.Offsets[k];
                ahead = ahead.PlusProduct(T.Load(band), T.Load(x + n + offset) - centre);
                behind = behind.PlusProduct(T.Load(band - offset), T.Load(x + n - offset) - centre);
            }
            (ahead + behind).Store(y + n);
        }
    }

    [MethodImpl(Hot)]
    public override void ApplyToStrip(double* y, double factor, double* x, in StencilView stencil)
    {
        var view = stencil;
        for (var row = 0; row < 8; row += 2 * T.Count)
        {
            for (nint n = 0; n < view.Size; n++)
            {
                var (sum, at) = (T.Fill(view.RowSums[n]), 8 * n + row);
                T low = T.Load(x + at), high = High(x + at), aheadLow = sum * low, aheadHigh = sum * high;
                T behindLow = default, behindHigh = default;
                var band = view.Bands + n;
                for (var k = 0; k < view.BandCount; k++, band += view.Size)
                {
                    nint offset = view.Offsets[k];
                    double* ahead = x + at + 8 * offset, behind = x + at - 8 * offset;
                    if (n + offset < view.Size)
                        Accumulate(ref aheadLow, ref aheadHigh, T.Load(ahead) - low, High(ahead) - high, T.Fill(*band));
                    if (n >= offset)
                    {
                        Accumulate(
                            ref behindLow, ref behindHigh, T.Load(behind) - low, High(behind) - high, T.Fill(band[-offset]));
                    }
                }
                StorePair(y + at, T.Load(y + at).PlusProduct(aheadLow + behindLow, T.Fill(factor)),
                    High(y + at).PlusProduct(aheadHigh + behindHigh, T.Fill(factor)));
            }
        }
    }

    // An octet times another, which is held in as many of a, b, c and d as it needs, summed down to one register.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Products(double* octet, T a, T b, T c, T d)
    {
        var products = T.Load(octet) * a;
        if (T.Count < 8)
            products = products.PlusProduct(T.Load(octet + T.Count), b);
        return T.Count < 4 ? products.PlusProduct(T.Load(octet + 4), c).PlusProduct(T.Load(octet + 6), d) : products;
    }
}
