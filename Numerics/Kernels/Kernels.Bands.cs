namespace CemFunctional.Numerics;

// Band matrices of even size, with a register for a number. The width is a positive multiple of four.
// A factor may be stored in single precision, but all arithmetic is in double.
internal sealed unsafe partial class Kernels<T>
{
    [MethodImpl(Hot)]
    public override void FactorizeBand(double* rows, double* reciprocals, int size, int width)
    {
        // With this skew, entry (i, k) stands at (i + 1)·skew + k. Columns go two at a time, and rows four.
        nint skew = width + 3;
        var own = (T*)rows + skew;
        var inverses = (T*)reciprocals;
        for (var j = 0; j < size; j += 2, own += 2 * skew)
        {
            var first = Math.Max(0, j - width);
            inverses[j] = (own[j] - Dot(own + first, own + first, j - first)).InverseRoot();
            var next = own + skew;
            next[j] = (next[j] - Dot(next + first, own + first, j - first)) * inverses[j];
            inverses[j + 1] = (next[j + 1] - Dot(next + first, next + first, j + 1 - first)).InverseRoot();
            var below = next + skew;
            for (var i = j + 2; i < j + 2 + width && i < size; i += 4, below += 4 * skew)
                FinishColumns(below + j, own + j, skew, Math.Min(j, j + width - i), inverses + j);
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

    public override void SolveBand(
        double* x, void* packed, bool isSingle, double* reciprocals, int size, int width, bool inSeries)
    {
        if (isSingle)
            SolveBand((T*)x, (float*)packed, (T*)reciprocals, size, width, inSeries);
        else
            SolveBand((T*)x, (double*)packed, (T*)reciprocals, size, width, inSeries);
    }

    // Two entries of each of four rows, from the entries before them and those of the two pivots' rows.
    [MethodImpl(Hot)]
    private static void FinishColumns(T* a, T* own, nint skew, nint before, T* reciprocals)
    {
        T* b = a + skew, c = b + skew, d = c + skew, next = own + skew;
        T a0 = default, a1 = default, b0 = default, b1 = default, c0 = default, c1 = default, d0 = default, d1 = default;
        for (var k = -before * T.Count; k < 0; k += T.Count)
        {
            T first = T.Load((double*)own + k), second = T.Load((double*)next + k);
            Accumulate(ref a0, ref a1, first, second, T.Load((double*)a + k));
            Accumulate(ref b0, ref b1, first, second, T.Load((double*)b + k));
            Accumulate(ref c0, ref c1, first, second, T.Load((double*)c + k));
            Accumulate(ref d0, ref d1, first, second, T.Load((double*)d + k));
        }
        FinishRow(a, a0, a1, *next, reciprocals);
        FinishRow(b, b0, b1, *next, reciprocals);
        FinishRow(c, c0, c1, *next, reciprocals);
        FinishRow(d, d0, d1, *next, reciprocals);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void FinishRow(T* row, T firstSum, T secondSum, T between, T* reciprocals)
    {
        var first = row[0] = (row[0] - firstSum) * reciprocals[0];
        row[1] = (row[1] - secondSum).MinusProduct(first, between) * reciprocals[1];
    }

    [MethodImpl(Hot)]
    private static void SolveBand<TEntry>(T* x, TEntry* l, T* reciprocals, int size, int width, bool fetchesAhead)
        where TEntry : unmanaged
    {
        // Rows go two at a time, and share each load of x. The lower row is read one entry early, to line up with the upper.
        nint row = width * T.Count;
        for (var own = x; own < x + size; own += 2, l += row)
        {
            T a = own[0].MinusProduct(Entry(l), own[-width]), b = default, c = own[1], d = default;
            var known = own - width + 1;
            for (l += T.Count; known < own - 1; known += 2, l += 2 * T.Count)
            {
                a = a.MinusProduct(Entry(l), known[0]);
                c = c.MinusProduct(Entry(l + row - T.Count), known[0]);
                b = b.MinusProduct(Entry(l + T.Count), known[1]);
                d = d.MinusProduct(Entry(l + row), known[1]);
            }
            var upper = own[0] = (a + b).MinusProduct(Entry(l), known[0]);
            own[1] = (c + d).MinusProduct(Entry(l + row - T.Count), known[0]).MinusProduct(Entry(l + row), upper);
            l += T.Count;
        }
        for (nint i = 0; i < size; i++)
            x[i] = x[i] * reciprocals[i] * reciprocals[i];

        // The way back finds its entries in the cache, and fetches what follows them meanwhile.
        var coming = l;
        for (var own = x + size - 2; own >= x; own -= 2)
        {
            l -= row + T.Count;
            var lower = own[1];
            var upper = own[0] = own[0].MinusProduct(Entry(l + row), lower);
            var earlier = own - 1;
            for (; earlier > own - width + 1; earlier -= 2, l -= 2 * T.Count, coming += 4 * T.Count)
            {
                if (fetchesAhead)
                    Prefetch(coming);
                earlier[0] = earlier[0].MinusProduct(Entry(l + row - T.Count), lower).MinusProduct(Entry(l), upper);
                earlier[-1] = earlier[-1].MinusProduct(Entry(l + row - 2 * T.Count), lower)
                    .MinusProduct(Entry(l - T.Count), upper);
            }
            earlier[0] = earlier[0].MinusProduct(Entry(l + row - T.Count), lower).MinusProduct(Entry(l), upper);
            l -= T.Count;
            earlier[-1] = earlier[-1].MinusProduct(Entry(l), upper);
            if (fetchesAhead)
                Prefetch(coming);
            coming += 4 * T.Count;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Entry<TEntry>(TEntry* at)
        where TEntry : unmanaged => typeof(TEntry) == typeof(float) ? T.Load((float*)at) : T.Load((double*)at);
}
