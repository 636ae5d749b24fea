namespace CemFunctional.Numerics;

/// <summary>The Cholesky factors of several boxes with one plan, each in its own SIMD lane. So are the vectors.</summary>
internal sealed unsafe class BatchCholesky
{
    private readonly BatchPlan plan;
    private readonly ArraySegment<double> factor;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BatchCholesky(BatchPlan plan, Piece[][] boxes, Arena arena)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(boxes.Length, Lanes);
        (this.plan, factor) = (plan, arena.Take(plan.Entries * Lanes));
        var lanes = Lanes;
        fixed (double* entries = factor.AsSpan())
        {
            for (var piece = 0; piece < plan.Destinations.Length; piece++)
            {
                for (var term = 0; term < plan.Destinations[piece].Length; term++)
                {
                    for (var lane = 0; lane < boxes.Length; lane++)
                        Add(entries + lane, lanes, plan.Destinations[piece][term], boxes[lane][piece].Terms[term]);
                }
            }
            Pin(boxes);
            foreach (var node in plan.Supernodes)
                Kernels.Best.Eliminate(entries, node);
            // A pivot that is not positive leaves a root that is not finite, and spoils every later one that it touches.
            var sum = 0.0;
            foreach (var diagonal in plan.Diagonals)
            {
                for (var lane = 0; lane < boxes.Length; lane++)
                    sum += entries[diagonal * lanes + lane];
            }
            IsDefinite = double.IsFinite(sum);
        }
    }

    public static int Lanes { get; } = Kernels.Best.Lanes;

    public bool IsDefinite { get; }

    /// <summary>The length of a batch of vectors.</summary>
    public int Length => (plan.Size + 1) * Lanes;

    /// <summary>Writes values, from some node on, into one lane of a batch of vectors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Set(Span<double> x, int lane, ReadOnlySpan<double> values, int firstNode = 0)
    {
        var places = plan.Places.AsSpan(firstNode, values.Length);
        for (int n = 0, lanes = Lanes; n < places.Length; n++)
            x[places[n] * lanes + lane] = values[n];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Get(ReadOnlySpan<double> x, int lane, Span<double> values)
    {
        var places = plan.Places.AsSpan(0, values.Length);
        for (int n = 0, lanes = Lanes; n < places.Length; n++)
            values[n] = x[places[n] * lanes + lane];
    }

    /// <summary>x = L⁻¹x, for batches of vectors that lie one after another. They share one sweep through the factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Forward(Span<double> x)
    {
        var (kernels, lanes, length) = (Kernels.Best, Lanes, Length);
        fixed (double* entries = factor.AsSpan(), vectors = x)
        {
            foreach (var node in plan.Supernodes)
            {
                for (var start = 0; start + length <= x.Length; start += length)
                {
                    // A column of U lives on one piece, and stays zero on the cells that do not touch it.
                    if (x[start + node.First * lanes] != 0
                        || !Vectors.AreZero(x.Slice(start + node.First * lanes, node.Pivots * lanes)))
                    {
                        kernels.Forward(vectors + start, entries, node);
                    }
                }
            }
        }
    }

    /// <summary>x = L⁻ᵀx, likewise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Backward(Span<double> x)
    {
        var (kernels, length) = (Kernels.Best, Length);
        fixed (double* entries = factor.AsSpan(), vectors = x)
        {
            for (var node = plan.Supernodes.Length - 1; node >= 0; node--)
            {
                for (var start = 0; start + length <= x.Length; start += length)
                    kernels.Backward(vectors + start, entries, plan.Supernodes[node]);
            }
        }
    }

    /// <summary>The inner product in each lane.</summary>
    public void Dots(Span<double> dots, ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        fixed (double* to = dots[..Lanes], first = x[..Length], second = y[..Length])
            Kernels.Best.LaneDots(to, first, second, plan.Size);
    }

    /// <summary>y −= factor·x in each lane.</summary>
    public void SubtractMultiples(Span<double> y, ReadOnlySpan<double> factors, ReadOnlySpan<double> x)
    {
        fixed (double* to = y[..Length], each = factors[..Lanes], from = x[..Length])
            Kernels.Best.SubtractLaneMultiples(to, each, from, plan.Size);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(double* entries, nint lanes, ReadOnlySpan<int> destinations, StencilTerm term)
    {
        var factor = term.Factor;
        for (var values = term.Stencil.Diagonal; !destinations.IsEmpty; values = term.Stencil.Bands)
        {
            var run = destinations[..values.Length];
            for (var n = 0; n < run.Length; n++)
                entries[run[n] * lanes] += factor * values[n];
            destinations = destinations[values.Length..];
        }
    }

    // An infinite pivot holds its unknown at zero: the pins, the nodes that nothing touches, and all of an unused lane.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Pin(Piece[][] boxes)
    {
        var entries = factor.AsSpan();
        foreach (var diagonal in plan.Diagonals)
        {
            foreach (ref var pivot in entries.Slice(diagonal * Lanes, Lanes))
            {
                if (pivot == 0)
                    pivot = double.PositiveInfinity;
            }
        }
        for (var lane = 0; lane < boxes.Length; lane++)
        {
            var firstNode = 0;
            foreach (var piece in boxes[lane])
            {
                foreach (var pin in piece.Pins)
                    entries[plan.Diagonals[plan.Places[firstNode + pin]] * Lanes + lane] = double.PositiveInfinity;
                firstNode += piece.Nodes.Count;
            }
        }
    }
}
