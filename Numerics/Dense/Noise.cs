namespace CemFunctional.Numerics;

/// <summary>Numbers that look random, from a fixed hash, so that nothing depends on a library's generator.</summary>
internal static class Noise
{
    /// <summary>The first half of SplitMix64's mixing, which leaves the high bits good.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Scramble(ulong bits)
    {
        bits *= 0x9E3779B97F4A7C15;
        return (bits ^ (bits >> 31)) * 0xBF58476D1CE4E5B9;
    }

    /// <summary>The high bits as a number in [0, 1).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Fraction(ulong bits) => (long)(bits >> 11) / (double)(1L << 53);

    /// <summary>Fills a vector with uniform numbers of mean 0 and variance 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Fill(Span<double> values, int draw = 0)
    {
        var width = Math.Sqrt(12);
        for (var n = 0; n < values.Length; n++)
            values[n] = width * (Fraction(Scramble(((ulong)draw << 32) + (ulong)n + 1)) - 0.5);
    }
}
