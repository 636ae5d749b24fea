namespace CemFunctional.Numerics;

// The substitutions are written out, so that all eight columns stay in registers.
internal sealed unsafe partial class Kernels<T>
{
    [MethodImpl(Hot)]
    public override int Factorize(double* tile, double floor)
    {
        var failed = 0;
        for (var j = 0; j < 8; j++)
        {
            var column = tile + 8 * j;
            var (inverse, root) = (1 / column[j], Math.Sqrt(column[j]));
            if (!(column[j] > floor))
                (failed, inverse) = (failed + 1, 0);
            // The next pivot waits for the division alone, not for the square root. What lands above the diagonal is never read.
            for (var k = j + 1; k < 8; k++)
            {
                var factor = T.Fill(column[k] * inverse);
                for (var row = k & -T.Count; row < 8; row += T.Count)
                    T.Load(tile + 8 * k + row).MinusProduct(T.Load(column + row), factor).Store(tile + 8 * k + row);
            }
            var scale = inverse > 0 ? root * inverse : 0;
            for (var row = 0; row < 8; row += T.Count)
                (T.Load(column + row) * T.Fill(scale)).Store(column + row);
            column[j] = scale;
        }
        return failed;
    }

    [MethodImpl(Hot)]
    public override void DivideByTranspose(double* tile, double* triangle)
    {
        for (double* t = tile, l = triangle; t < tile + 8; t += T.Count)
        {
            var x0 = T.Load(t) * T.Fill(l[0]);
            var x1 = T.Load(t + 8).MinusProduct(x0, T.Fill(l[1])) * T.Fill(l[9]);
            var x2 = T.Load(t + 16).MinusProduct(x0, T.Fill(l[2])).MinusProduct(x1, T.Fill(l[10])) * T.Fill(l[18]);
            var x3 = T.Load(t + 24).MinusProduct(x0, T.Fill(l[3])).MinusProduct(x1, T.Fill(l[11]))
                .MinusProduct(x2, T.Fill(l[19])) * T.Fill(l[27]);
            var x4 = T.Load(t + 32).MinusProduct(x0, T.Fill(l[4])).MinusProduct(x1, T.Fill(l[12]))
                .MinusProduct(x2, T.Fill(l[20])).MinusProduct(x3, T.Fill(l[28])) * T.Fill(l[36]);
            var x5 = T.Load(t + 40).MinusProduct(x0, T.Fill(l[5])).MinusProduct(x1, T.Fill(l[13]))
                .MinusProduct(x2, T.Fill(l[21])).MinusProduct(x3, T.Fill(l[29])).MinusProduct(x4, T.Fill(l[37])) * T.Fill(l[45]);
            var x6 = T.Load(t + 48).MinusProduct(x0, T.Fill(l[6])).MinusProduct(x1, T.Fill(l[14]))
                .MinusProduct(x2, T.Fill(l[22])).MinusProduct(x3, T.Fill(l[30])).MinusProduct(x4, T.Fill(l[38]))
                .MinusProduct(x5, T.Fill(l[46])) * T.Fill(l[54]);
            var x7 = T.Load(t + 56).MinusProduct(x0, T.Fill(l[7])).MinusProduct(x1, T.Fill(l[15]))
                .MinusProduct(x2, T.Fill(l[23])).MinusProduct(x3, T.Fill(l[31])).MinusProduct(x4, T.Fill(l[39]))
                .MinusProduct(x5, T.Fill(l[47])).MinusProduct(x6, T.Fill(l[55])) * T.Fill(l[63]);
            StoreFour(t, x0, x1, x2, x3);
            StoreFour(t + 32, x4, x5, x6, x7);
        }
    }

    [MethodImpl(Hot)]
    public override void Divide(double* tile, double* triangle)
    {
        for (double* t = tile, l = triangle; t < tile + 8; t += T.Count)
        {
            var x7 = T.Load(t + 56) * T.Fill(l[63]);
            var x6 = T.Load(t + 48).MinusProduct(x7, T.Fill(l[55])) * T.Fill(l[54]);
            var x5 = T.Load(t + 40).MinusProduct(x7, T.Fill(l[47])).MinusProduct(x6, T.Fill(l[46])) * T.Fill(l[45]);
            var x4 = T.Load(t + 32).MinusProduct(x7, T.Fill(l[39])).MinusProduct(x6, T.Fill(l[38]))
                .MinusProduct(x5, T.Fill(l[37])) * T.Fill(l[36]);
            var x3 = T.Load(t + 24).MinusProduct(x7, T.Fill(l[31])).MinusProduct(x6, T.Fill(l[30]))
                .MinusProduct(x5, T.Fill(l[29])).MinusProduct(x4, T.Fill(l[28])) * T.Fill(l[27]);
            var x2 = T.Load(t + 16).MinusProduct(x7, T.Fill(l[23])).MinusProduct(x6, T.Fill(l[22]))
                .MinusProduct(x5, T.Fill(l[21])).MinusProduct(x4, T.Fill(l[20])).MinusProduct(x3, T.Fill(l[19])) * T.Fill(l[18]);
            var x1 = T.Load(t + 8).MinusProduct(x7, T.Fill(l[15])).MinusProduct(x6, T.Fill(l[14]))
                .MinusProduct(x5, T.Fill(l[13])).MinusProduct(x4, T.Fill(l[12])).MinusProduct(x3, T.Fill(l[11]))
                .MinusProduct(x2, T.Fill(l[10])) * T.Fill(l[9]);
            var x0 = T.Load(t).MinusProduct(x7, T.Fill(l[7])).MinusProduct(x6, T.Fill(l[6]))
                .MinusProduct(x5, T.Fill(l[5])).MinusProduct(x4, T.Fill(l[4])).MinusProduct(x3, T.Fill(l[3]))
                .MinusProduct(x2, T.Fill(l[2])).MinusProduct(x1, T.Fill(l[1])) * T.Fill(l[0]);
            StoreFour(t, x0, x1, x2, x3);
            StoreFour(t + 32, x4, x5, x6, x7);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void StoreFour(double* at, T a, T b, T c, T d)
    {
        a.Store(at);
        b.Store(at + 8);
        c.Store(at + 16);
        d.Store(at + 24);
    }
}
