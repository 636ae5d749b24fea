namespace CemFunctional.Numerics;

internal sealed unsafe partial class Envelope
{
    /// <summary>With the factor [L₁; L₂] and x = [x₁; x₂]: x₁ = L₁⁻¹x₁, then x₂ −= L₂x₁.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(Panel x)
    {
        var (kernels, step) = (Kernels.Best, 8 * x.Width);
        fixed (double* values = Values, start = x.Values[..(step * Strips)])
        {
            for (var strip = 0; strip < Strips; strip++)
            {
                var (from, length) = (first[strip], 8 * (Math.Min(strip, PivotStrips) - first[strip]));
                var own = start + step * strip;
                if (x.Width == 1)
                    kernels.SubtractImage(own, Tile(values, strip, from), start + step * from, length);
                else
                    kernels.SubtractProduct(own, start + step * from, Tile(values, strip, from), length);
                if (strip >= PivotStrips)
                    continue;
                if (x.Width == 1)
                    SolveLower(own, Tile(values, strip, strip));
                else
                    kernels.DivideByTranspose(own, Tile(values, strip, strip));
            }
        }
    }

    /// <summary>x₁ = L₁⁻ᵀ(x₁ − L₂ᵀx₂).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(Panel x)
    {
        var (kernels, step) = (Kernels.Best, 8 * x.Width);
        fixed (double* values = Values, start = x.Values[..(step * Strips)])
        {
            for (var strip = Strips - 1; strip >= 0; strip--)
            {
                var (from, length) = (first[strip], 8 * (Math.Min(strip, PivotStrips) - first[strip]));
                var own = start + step * strip;
                if (strip < PivotStrips && x.Width == 1)
                    SolveUpper(own, Tile(values, strip, strip));
                else if (strip < PivotStrips)
                    kernels.Divide(own, Tile(values, strip, strip));
                if (x.Width == 1)
                    kernels.SubtractTransposedImage(start + step * from, Tile(values, strip, from), own, length);
                else
                    kernels.SubtractCombinations(start + step * from, own, Tile(values, strip, from), length);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SolveLower(double* x, double* l)
    {
        var x0 = x[0] *= l[0];
        var x1 = x[1] = (x[1] - l[1] * x0) * l[9];
        var x2 = x[2] = (x[2] - l[2] * x0 - l[10] * x1) * l[18];
        var x3 = x[3] = (x[3] - l[3] * x0 - l[11] * x1 - l[19] * x2) * l[27];
        var x4 = x[4] = (x[4] - l[4] * x0 - l[12] * x1 - l[20] * x2 - l[28] * x3) * l[36];
        var x5 = x[5] = (x[5] - l[5] * x0 - l[13] * x1 - l[21] * x2 - l[29] * x3 - l[37] * x4) * l[45];
        var x6 = x[6] = (x[6] - l[6] * x0 - l[14] * x1 - l[22] * x2 - l[30] * x3 - l[38] * x4 - l[46] * x5) * l[54];
        x[7] = (x[7] - l[7] * x0 - l[15] * x1 - l[23] * x2 - l[31] * x3 - l[39] * x4 - l[47] * x5 - l[55] * x6) * l[63];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void SolveUpper(double* x, double* l)
    {
        var x7 = x[7] *= l[63];
        var x6 = x[6] = (x[6] - l[55] * x7) * l[54];
        var x5 = x[5] = (x[5] - l[47] * x7 - l[46] * x6) * l[45];
        var x4 = x[4] = (x[4] - l[39] * x7 - l[38] * x6 - l[37] * x5) * l[36];
        var x3 = x[3] = (x[3] - l[31] * x7 - l[30] * x6 - l[29] * x5 - l[28] * x4) * l[27];
        var x2 = x[2] = (x[2] - l[23] * x7 - l[22] * x6 - l[21] * x5 - l[20] * x4 - l[19] * x3) * l[18];
        var x1 = x[1] = (x[1] - l[15] * x7 - l[14] * x6 - l[13] * x5 - l[12] * x4 - l[11] * x3 - l[10] * x2) * l[9];
        x[0] = (x[0] - l[7] * x7 - l[6] * x6 - l[5] * x5 - l[4] * x4 - l[3] * x3 - l[2] * x2 - l[1] * x1) * l[0];
    }
}
