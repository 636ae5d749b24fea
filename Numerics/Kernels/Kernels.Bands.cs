namespace CemFunctional.Numerics;

// Band matrices, with a register for a number. A factor may be stored in single precision, but all arithmetic is in double.
internal sealed unsafe partial class Kernels<T>
{
    [MethodImpl(Hot)]
    public override void FactorizeBand(double* rows, double* reciprocals, int size, int width)
    {
        // With this skew, entry (i, k) stands at (i + 1)·skew + k.
        nint skew = width + 3;
        var own = (T*)rows + skew;
        for (var j = 0; j < size; j++, own += skew)
        {
            var first = Math.Max(0, j - width);
            var reciprocal = ((T*)reciprocals)[j] = (own[j] - Dot(own + first, own + first, j - first)).InverseRoot();
            var a = own + skew;
            for (var i = j + 1; i <= j + width && i < size; i += 4, a += 4 * skew)
            {
                first = Math.Max(0, i - width);
                T* b = a + skew, c = b + skew, d = c + skew;
                T sa = a[j], sb = b[j], sc = c[j], sd = d[j];
                SubtractDots(ref sa, ref sb, ref sc, ref sd, a + first, b + first, c + first, d + first, own + first, j - first);
                a[j] = sa * reciprocal;
                b[j] = sb * reciprocal;
                c[j] = sc * reciprocal;
                d[j] = sd * reciprocal;
            }
        }
    }

    [MethodImpl(Hot)]
    public override void PackBand(void* packed, bool isSingle, double* rows, double* reciprocals, int size, int width)
    {
        nint to = 0;
        for (nint i = 0; i < size; i++)
        {
            T* row = (T*)rows + i * (width + 4) + 3, scales = (T*)reciprocals + i - width;
            for (nint k = 0; k < width; k++, to += T.Count)
            {
                if (isSingle)
                    (row[k] * scales[k]).Store((float*)packed + to);
                else
                    (row[k] * scales[k]).Store((double*)packed + to);
            }
        }
    }

    public override void SolveBand(double* x, void* packed, bool isSingle, double* reciprocals, int size, int width)
    {
        if (isSingle)
            SolveBand((T*)x, (float*)packed, (T*)reciprocals, size, width);
        else
            SolveBand((T*)x, (double*)packed, (T*)reciprocals, size, width);
    }

    [MethodImpl(Hot)]
    private static void SolveBand<TEntry>(T* x, TEntry* l, T* reciprocals, int size, int width)
        where TEntry : unmanaged
    {
        for (var own = x; own < x + size; own++)
        {
            T a = *own, b = default, c = default, d = default;
            for (var known = own - width; known < own; known += 4, l += 4 * T.Count)
            {
                a = a.MinusProduct(Entry(l), known[0]);
                b = b.MinusProduct(Entry(l + T.Count), known[1]);
                c = c.MinusProduct(Entry(l + 2 * T.Count), known[2]);
                d = d.MinusProduct(Entry(l + 3 * T.Count), known[3]);
            }
            *own = a + b + c + d;
        }
        for (nint i = 0; i < size; i++)
            x[i] = x[i] * reciprocals[i] * reciprocals[i];
        for (var own = x + size - 1; own >= x; own--)
        {
            var value = *own;
            for (var earlier = own - 4; earlier >= own - width; earlier -= 4)
            {
                l -= 4 * T.Count;
                earlier[3] = earlier[3].MinusProduct(Entry(l + 3 * T.Count), value);
                earlier[2] = earlier[2].MinusProduct(Entry(l + 2 * T.Count), value);
                earlier[1] = earlier[1].MinusProduct(Entry(l + T.Count), value);
                earlier[0] = earlier[0].MinusProduct(Entry(l), value);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Entry<TEntry>(TEntry* at)
        where TEntry : unmanaged => typeof(TEntry) == typeof(float) ? T.Load((float*)at) : T.Load((double*)at);
}
