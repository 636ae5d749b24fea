namespace CemFunctional.Numerics;

// Eight accumulators keep two multiply-add units busy through their latency of four cycles.
internal sealed unsafe partial class Kernels<T> : Kernels
    where T : unmanaged, ILanes<T>
{
    // Skips the runtime's unoptimized first tier, which a short run would never leave.
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    [MethodImpl(Hot)]
    public override void SubtractProduct(double* tile, double* a, double* b, int length)
    {
        if (T.Count == 8)
        {
            SubtractWhole(tile, a, b, length);
            return;
        }
        for (var row = 0; row < 8; row += 2 * T.Count)
        {
            SubtractPart(tile + row, a + row, b, length);
            SubtractPart(tile + row + 32, a + row, b + 4, length);
        }
    }

    [MethodImpl(Hot)]
    public override void SubtractCombinations(double* strip, double* tile, double* weights, int length)
    {
        for (var row = 0; row < 8; row += T.Count)
        {
            var t = tile + row;
            T t0 = T.Load(t), t1 = T.Load(t + 8), t2 = T.Load(t + 16), t3 = T.Load(t + 24);
            T t4 = T.Load(t + 32), t5 = T.Load(t + 40), t6 = T.Load(t + 48), t7 = T.Load(t + 56);
            for (double* x = strip + row, w = weights, end = weights + 8 * (nint)length; w < end; x += 8, w += 8)
            {
                var even = T.Load(x).MinusProduct(t0, T.Fill(w[0])).MinusProduct(t2, T.Fill(w[2]));
                var odd = (t1 * T.Fill(w[1])).PlusProduct(t3, T.Fill(w[3]));
                even = even.MinusProduct(t4, T.Fill(w[4])).MinusProduct(t6, T.Fill(w[6]));
                odd = odd.PlusProduct(t5, T.Fill(w[5])).PlusProduct(t7, T.Fill(w[7]));
                (even - odd).Store(x);
            }
        }
    }

    [MethodImpl(Hot)]
    public override void Images(double* octets, double* strip, double* a, double* b, double* c, double* d, int length)
    {
        for (var row = 0; row < 8; row += 2 * T.Count)
        {
            T a0 = default, a1 = default, b0 = default, b1 = default, c0 = default, c1 = default, d0 = default, d1 = default;
            var s = strip + row;
            for (nint k = 0; k < length; k++, s += 8)
            {
                T low = T.Load(s), high = High(s);
                Accumulate(ref a0, ref a1, low, high, T.Fill(a[k]));
                Accumulate(ref b0, ref b1, low, high, T.Fill(b[k]));
                Accumulate(ref c0, ref c1, low, high, T.Fill(c[k]));
                Accumulate(ref d0, ref d1, low, high, T.Fill(d[k]));
            }
            StorePair(octets + row, a0, a1);
            StorePair(octets + row + 8, b0, b1);
            StorePair(octets + row + 16, c0, c1);
            StorePair(octets + row + 24, d0, d1);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractWhole(double* tile, double* a, double* b, int length)
    {
        T c0 = default, c1 = default, c2 = default, c3 = default, c4 = default, c5 = default, c6 = default, c7 = default;
        for (var end = a + 8 * (nint)length; a < end; a += 8, b += 8)
        {
            var column = T.Load(a);
            Accumulate(ref c0, ref c1, T.Fill(b[0]), T.Fill(b[1]), column);
            Accumulate(ref c2, ref c3, T.Fill(b[2]), T.Fill(b[3]), column);
            Accumulate(ref c4, ref c5, T.Fill(b[4]), T.Fill(b[5]), column);
            Accumulate(ref c6, ref c7, T.Fill(b[6]), T.Fill(b[7]), column);
        }
        SubtractPair(tile, c0, c1);
        SubtractPair(tile + 16, c2, c3);
        SubtractPair(tile + 32, c4, c5);
        SubtractPair(tile + 48, c6, c7);
    }

    // Two registers down and four columns across.
    [MethodImpl(Hot)]
    private static void SubtractPart(double* tile, double* a, double* b, int length)
    {
        T c0 = default, c1 = default, c2 = default, c3 = default, c4 = default, c5 = default, c6 = default, c7 = default;
        var end = a + 8 * (nint)length;
        for (var last = end - 24; a < last; a += 32, b += 32)
        {
            AccumulatePart(a, b, ref c0, ref c1, ref c2, ref c3, ref c4, ref c5, ref c6, ref c7);
            AccumulatePart(a + 8, b + 8, ref c0, ref c1, ref c2, ref c3, ref c4, ref c5, ref c6, ref c7);
            AccumulatePart(a + 16, b + 16, ref c0, ref c1, ref c2, ref c3, ref c4, ref c5, ref c6, ref c7);
            AccumulatePart(a + 24, b + 24, ref c0, ref c1, ref c2, ref c3, ref c4, ref c5, ref c6, ref c7);
        }
        for (; a < end; a += 8, b += 8)
            AccumulatePart(a, b, ref c0, ref c1, ref c2, ref c3, ref c4, ref c5, ref c6, ref c7);
        SubtractPair(tile, c0, c1);
        SubtractPair(tile + 8, c2, c3);
        SubtractPair(tile + 16, c4, c5);
        SubtractPair(tile + 24, c6, c7);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AccumulatePart(
        double* a, double* b, ref T c0, ref T c1, ref T c2, ref T c3, ref T c4, ref T c5, ref T c6, ref T c7)
    {
        T low = T.Load(a), high = T.Load(a + T.Count);
        Accumulate(ref c0, ref c1, low, high, T.Fill(b[0]));
        Accumulate(ref c2, ref c3, low, high, T.Fill(b[1]));
        Accumulate(ref c4, ref c5, low, high, T.Fill(b[2]));
        Accumulate(ref c6, ref c7, low, high, T.Fill(b[3]));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Accumulate(ref T first, ref T second, T low, T high, T factor)
    {
        first = first.PlusProduct(low, factor);
        second = second.PlusProduct(high, factor);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractPair(double* at, T low, T high)
    {
        (T.Load(at) - low).Store(at);
        (T.Load(at + T.Count) - high).Store(at + T.Count);
    }

    // The second register of a pair. The widest form holds an octet in one, and never stores the other.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T High(double* at) => T.Count < 8 ? T.Load(at + T.Count) : default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StorePair(double* at, T low, T high)
    {
        low.Store(at);
        if (T.Count < 8)
            high.Store(at + T.Count);
    }
}
