namespace CemFunctional.Numerics;

internal sealed unsafe partial class Envelope
{
    // Tile columns eliminated at a time, and strips updated together: a strip of them fits the first cache, a group the second.
    private const int Sweep = 24, Group = 16;

    /// <summary>
    /// Replaces the stored columns by their Cholesky factor L, and subtracts L₂L₂ᵀ from the rest of the matrix.
    /// </summary>
    /// <returns>How many pivots were at or below the floor. Their unknowns are held at zero.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Factorize(double floor, Envelope? rest, Workers workers)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(rest?.Strips ?? 0, Strips - PivotStrips);
        var failed = 0;
        Span<int> below = Strips <= 512 ? stackalloc int[Strips] : new int[Strips];
        fixed (double* values = Values, restValues = rest is null ? default : rest.Values)
        {
            for (var from = 0; from < PivotStrips; from += Sweep)
            {
                workers.ThrowIfCancelled();
                var to = Math.Min(from + Sweep, PivotStrips);
                for (var strip = from; strip < to; strip++)
                {
                    Eliminate(values, strip, from, strip);
                    Update(Tile(values, strip, strip), values, strip, strip, from, strip);
                    failed += Kernels.Best.Factorize(Tile(values, strip, strip), floor);
                }
                var count = 0;
                for (var strip = to; strip < Strips; strip++)
                {
                    if (first[strip] < to)
                        below[count++] = strip;
                }
                if (workers.Threads > 1 && count > Group)
                {
                    UpdateInParallel(values, rest, restValues, below[..count].ToArray(), from, to, workers);
                    continue;
                }
                foreach (var strip in below[..count])
                    Eliminate(values, strip, from, to);
                for (var start = 0; start < count; start += Group)
                    UpdateGroup(values, rest, restValues, below[..Math.Min(start + Group, count)], start, from, to);
            }
        }
        return failed;
    }

    private void UpdateInParallel(
        double* values, Envelope? rest, double* restValues, int[] below, int from, int to, Workers workers)
    {
        workers.For(below.Length, n => Eliminate(values, below[n], from, to));
        var group = Math.Min(Group, below.Length / (4 * workers.Threads) + 1);
        var groups = (below.Length + group - 1) / group;
        workers.For(groups, n => UpdateGroup(
            values, rest, restValues, below.AsSpan(0, Math.Min((n + 1) * group, below.Length)), n * group, from, to));
    }

    // Finishes one strip's tiles in the columns from..to.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(double* values, int strip, int from, int to)
    {
        for (var column = Math.Max(from, first[strip]); column < to; column++)
        {
            var tile = Tile(values, strip, column);
            Update(tile, values, strip, column, from, column);
            Kernels.Best.DivideByTranspose(tile, Tile(values, column, column));
        }
    }

    // Passes the columns from..to on to the strips below[start..].
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void UpdateGroup(
        double* values, Envelope? rest, double* restValues, ReadOnlySpan<int> below, int start, int from, int to)
    {
        for (var j = 0; j < below.Length; j++)
        {
            var column = below[j];
            foreach (var strip in below[Math.Max(j, start)..])
            {
                var tile = column < PivotStrips
                    ? Tile(values, strip, column)
                    : rest!.Tile(restValues, strip - PivotStrips, column - PivotStrips);
                Update(tile, values, strip, column, from, to);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Update(double* tile, double* values, int strip, int other, int from, int to)
    {
        from = Math.Max(from, Math.Max(first[strip], first[other]));
        if (from < to)
            Kernels.Best.SubtractProduct(tile, Tile(values, strip, from), Tile(values, other, from), 8 * (to - from));
    }
}
