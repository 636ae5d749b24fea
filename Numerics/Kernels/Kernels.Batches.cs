namespace CemFunctional.Numerics;

// Plain scalar Cholesky, with a register for a number. Rows go four at a time; a supernode's lists end in rows of zeros for that.
internal sealed unsafe partial class Kernels<T>
{
    public override int Lanes => T.Count;

    [MethodImpl(Hot)]
    public override void Eliminate(double* factor, Supernode node)
    {
        var (pivots, height) = (node.Pivots, node.Height);
        var l = (T*)factor;
        fixed (int* starts = node.Starts, targets = node.Targets)
        {
            for (var j = 0; j < pivots; j++)
            {
                var row = l + starts[j];
                var inverse = row[j] = (row[j] - Dot(row, row, j)).InverseRoot();
                for (var i = starts + j + 1; i < starts + height; i += 4)
                {
                    T* a = l + i[0], b = l + i[1], c = l + i[2], d = l + i[3];
                    T sa = a[j], sb = b[j], sc = c[j], sd = d[j];
                    SubtractDots(ref sa, ref sb, ref sc, ref sd, a, b, c, d, row, j);
                    (a[j], b[j], c[j], d[j]) = (sa * inverse, sb * inverse, sc * inverse, sd * inverse);
                }
            }
            var target = targets;
            for (var i = starts + pivots; i < starts + height; i += 4)
            {
                for (var j = starts + pivots; j < i + 4 && j < starts + height; j += 2, target += 8)
                    SubtractProducts(l, target, i, l + j[0], l + j[1], pivots);
            }
        }
    }

    [MethodImpl(Hot)]
    public override void Forward(double* x, double* factor, Supernode node)
    {
        var (pivots, height) = (node.Pivots, node.Height);
        T* l = (T*)factor, all = (T*)x, own = all + node.First;
        fixed (int* starts = node.Starts, rows = node.Rows)
        {
            for (var i = 0; i < pivots; i++)
                own[i] = (own[i] - Dot(l + starts[i], own, i)) * l[starts[i] + i];
            for (var i = pivots; i < height; i += 4)
            {
                T sa = all[rows[i]], sb = all[rows[i + 1]], sc = all[rows[i + 2]], sd = all[rows[i + 3]];
                SubtractDots(ref sa, ref sb, ref sc, ref sd,
                    l + starts[i], l + starts[i + 1], l + starts[i + 2], l + starts[i + 3], own, pivots);
                (all[rows[i]], all[rows[i + 1]], all[rows[i + 2]], all[rows[i + 3]]) = (sa, sb, sc, sd);
            }
        }
    }

    [MethodImpl(Hot)]
    public override void Backward(double* x, double* factor, Supernode node)
    {
        var (pivots, height) = (node.Pivots, node.Height);
        T* l = (T*)factor, all = (T*)x, own = all + node.First;
        fixed (int* starts = node.Starts, rows = node.Rows)
        {
            for (var i = pivots; i < height; i += 4)
            {
                T xa = all[rows[i]], xb = all[rows[i + 1]], xc = all[rows[i + 2]], xd = all[rows[i + 3]];
                T* a = l + starts[i], b = l + starts[i + 1], c = l + starts[i + 2], d = l + starts[i + 3];
                for (nint k = 0; k < pivots; k++)
                    own[k] = own[k].MinusProduct(a[k], xa).MinusProduct(b[k], xb) - (c[k] * xc).PlusProduct(d[k], xd);
            }
            for (var i = pivots - 1; i >= 0; i--)
            {
                var row = l + starts[i];
                var value = own[i] *= row[i];
                for (nint k = i - 1; k >= 0; k--)
                    own[k] = own[k].MinusProduct(row[k], value);
            }
        }
    }

    [MethodImpl(Hot)]
    public override void LaneDots(double* dots, double* x, double* y, int length) => Dot((T*)x, (T*)y, length).Store(dots);

    [MethodImpl(Hot)]
    public override void SubtractLaneMultiples(double* y, double* factors, double* x, int length)
    {
        var factor = T.Load(factors);
        for (nint n = 0; n < length; n++)
            ((T*)y)[n] = ((T*)y)[n].MinusProduct(factor, ((T*)x)[n]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Dot(T* x, T* y, int length)
    {
        T even = default, odd = default;
        nint k = 0;
        for (; k + 1 < length; k += 2)
            (even, odd) = (even.PlusProduct(x[k], y[k]), odd.PlusProduct(x[k + 1], y[k + 1]));
        return (k < length ? even.PlusProduct(x[k], y[k]) : even) + odd;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SubtractDots(ref T sa, ref T sb, ref T sc, ref T sd, T* a, T* b, T* c, T* d, T* x, int length)
    {
        for (nint k = 0, end = (nint)length * T.Count; k < end; k += T.Count)
        {
            var value = T.Load((double*)x + k);
            sa = sa.MinusProduct(value, T.Load((double*)a + k));
            sb = sb.MinusProduct(value, T.Load((double*)b + k));
            sc = sc.MinusProduct(value, T.Load((double*)c + k));
            sd = sd.MinusProduct(value, T.Load((double*)d + k));
        }
    }

    // The products of four rows with two, each taken from its target.
    [MethodImpl(Hot)]
    private static void SubtractProducts(T* l, int* targets, int* starts, T* left, T* right, int length)
    {
        double* a = (double*)(l + starts[0]), b = (double*)(l + starts[1]);
        double* c = (double*)(l + starts[2]), d = (double*)(l + starts[3]);
        T a0 = default, a1 = default, b0 = default, b1 = default, c0 = default, c1 = default, d0 = default, d1 = default;
        for (nint k = 0, end = (nint)length * T.Count; k < end; k += T.Count)
        {
            T first = T.Load((double*)left + k), second = T.Load((double*)right + k);
            Accumulate(ref a0, ref a1, first, second, T.Load(a + k));
            Accumulate(ref b0, ref b1, first, second, T.Load(b + k));
            Accumulate(ref c0, ref c1, first, second, T.Load(c + k));
            Accumulate(ref d0, ref d1, first, second, T.Load(d + k));
        }
        l[targets[0]] -= a0;
        l[targets[1]] -= a1;
        l[targets[2]] -= b0;
        l[targets[3]] -= b1;
        l[targets[4]] -= c0;
        l[targets[5]] -= c1;
        l[targets[6]] -= d0;
        l[targets[7]] -= d1;
    }
}
