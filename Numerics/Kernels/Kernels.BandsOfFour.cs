namespace CemFunctional.Numerics;

// The band solve for four loads at once. Each entry of the factor is read and widened once for all four.
internal sealed unsafe partial class Kernels<T>
{
    public override void SolveBandForFour(double* x, void* packed, bool isSingle, double* reciprocals, int size, int width)
    {
        if (isSingle)
            SolveBandForFour((T*)x, (float*)packed, (T*)reciprocals, size, width);
        else
            SolveBandForFour((T*)x, (double*)packed, (T*)reciprocals, size, width);
    }

    [MethodImpl(Hot)]
    private static void SolveBandForFour<TEntry>(T* x, TEntry* l, T* reciprocals, nint size, nint width)
        where TEntry : unmanaged
    {
        var row = width * T.Count;
        for (nint i = 0; i < size; i += 2)
            ForwardTwoRows(x + 4 * i, l + i * row, width);
        for (nint i = 0; i < 4 * size; i++)
            x[i] = x[i] * reciprocals[i >> 2] * reciprocals[i >> 2];
        for (var i = size - 2; i >= 0; i -= 2)
            BackwardTwoRows(x + 4 * i, l + i * row, width);
    }

    // The lower row's band starts one column later than the upper's, and ends on the upper row itself.
    [MethodImpl(Hot)]
    private static void ForwardTwoRows<TEntry>(T* own, TEntry* upper, nint width)
        where TEntry : unmanaged
    {
        var toLower = (width - 1) * T.Count;
        var known = own - 4 * width;
        var first = Entry(upper);
        T a0 = first * known[0], b0 = first * known[1], c0 = first * known[2], d0 = first * known[3];
        T a1 = default, b1 = default, c1 = default, d1 = default;
        for (known += 4, upper += T.Count; known < own; known += 4, upper += T.Count)
        {
            T above = Entry(upper), below = Entry(upper + toLower);
            Accumulate(ref a0, ref a1, above, below, known[0]);
            Accumulate(ref b0, ref b1, above, below, known[1]);
            Accumulate(ref c0, ref c1, above, below, known[2]);
            Accumulate(ref d0, ref d1, above, below, known[3]);
        }
        var between = Entry(upper + toLower);
        own[4] = (own[4] - a1).MinusProduct(between, own[0] -= a0);
        own[5] = (own[5] - b1).MinusProduct(between, own[1] -= b0);
        own[6] = (own[6] - c1).MinusProduct(between, own[2] -= c0);
        own[7] = (own[7] - d1).MinusProduct(between, own[3] -= d0);
    }

    [MethodImpl(Hot)]
    private static void BackwardTwoRows<TEntry>(T* own, TEntry* upper, nint width)
        where TEntry : unmanaged
    {
        var toLower = (width - 1) * T.Count;
        var entry = upper + width * T.Count;
        var between = Entry(entry + toLower);
        T a1 = own[4], b1 = own[5], c1 = own[6], d1 = own[7];
        T a0 = own[0] = own[0].MinusProduct(between, a1), b0 = own[1] = own[1].MinusProduct(between, b1);
        T c0 = own[2] = own[2].MinusProduct(between, c1), d0 = own[3] = own[3].MinusProduct(between, d1);
        var earlier = own - 4;
        for (entry -= T.Count; entry >= upper; entry -= T.Count, earlier -= 4)
        {
            T above = Entry(entry), below = entry > upper ? Entry(entry + toLower) : default;
            earlier[0] = earlier[0].MinusProduct(below, a1).MinusProduct(above, a0);
            earlier[1] = earlier[1].MinusProduct(below, b1).MinusProduct(above, b0);
            earlier[2] = earlier[2].MinusProduct(below, c1).MinusProduct(above, c0);
            earlier[3] = earlier[3].MinusProduct(below, d1).MinusProduct(above, d0);
        }
    }
}
