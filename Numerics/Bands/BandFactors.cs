namespace CemFunctional.Numerics;

/// <summary>LDLᵀ of a few small stencils with one shape, as bands, each in its own SIMD lane.</summary>
internal sealed unsafe class BandFactors : StencilFactors
{
    // Rounding L to single precision changes a solution's energy norm by about 1e-7·√(largest diagonal / smallest pivot).
    private const double WidestRangeInSingle = 1e9;

    private static readonly int Lanes = Kernels.Best.Lanes;

    private readonly BandOrder order;
    private readonly int size, width;
    private readonly bool isSingle, inSeries;
    private readonly ArraySegment<double> packed, reciprocals;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public BandFactors(PinnedStencil[] group, Factoring factoring, Store store)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(group.Length, Lanes);
        var shape = group[0].Stencil.Shape;
        order = BandOrder.Of(group[0].Stencil);
        size = (shape.Count + 1) & -2;
        foreach (var matrix in group)
            width = Math.Max(width, order.Width(matrix.Stencil));
        inSeries = store.IsLasting;
        reciprocals = store.Zeros((width + size) * Lanes);

        // The rows have a buffer of their own, since a temporary store would keep them as long as the packed factor.
        var rows = new Rows(size, width);
        for (var lane = 0; lane < Lanes; lane++)
            rows.Set(lane, lane < group.Length ? group[lane] : null, order, factoring.Shift);
        fixed (double* entries = rows.Values, inverses = reciprocals.AsSpan())
        {
            Kernels.Best.FactorizeBand(entries, inverses + width * Lanes, size, width);
            var range = WidestRange(group);
            IsDefinite = double.IsFinite(range);
            isSingle = factoring.MayRound && range <= WidestRangeInSingle;
            packed = store.Unset(size * width * Lanes / (isSingle ? 2 : 1));
            fixed (double* to = packed.AsSpan())
                Kernels.Best.PackBand(to, isSingle, entries, inverses + width * Lanes, size, width);
        }
    }

    public override bool IsDefinite { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(ReadOnlySpan<ArraySegment<double>> loads, int panelWidth = 1)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(loads.Length, Lanes);
        var atOnce = Math.Min(panelWidth, 4);
        for (var first = 0; first < panelWidth; first += atOnce)
        {
            using var scratch = Arena.Scratch();
            var padded = scratch.Take((width + size) * atOnce * Lanes);
            fixed (double* x = padded[(width * atOnce * Lanes)..])
            fixed (double* l = packed.AsSpan(), inverses = reciprocals.AsSpan(width * Lanes))
            {
                Exchange(x, loads, panelWidth, first, isInward: true);
                if (atOnce == 1)
                    Kernels.Best.SolveBand(x, l, isSingle, inverses, size, width, inSeries);
                else
                    Kernels.Best.SolveBandForFour(x, l, isSingle, inverses, size, width);
                Exchange(x, loads, panelWidth, first, isInward: false);
            }
        }
    }

    // Copies one vector, or four of a panel's from the first on, between each stencil's own order and its lane.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Exchange(double* x, ReadOnlySpan<ArraySegment<double>> loads, int panelWidth, int first, bool isInward)
    {
        var places = order.Places;
        nint lanes = Lanes;
        for (var lane = 0; lane < loads.Length; lane++, x++)
        {
            if (loads[lane].Count == 0)
                continue;
            fixed (double* panel = loads[lane].AsSpan(0, places.Length * panelWidth))
            {
                var own = panel + first;
                foreach (var place in places)
                {
                    if (panelWidth == 1)
                    {
                        Exchange(x + place * lanes, own++, isInward);
                        continue;
                    }
                    var row = x + 4 * place * lanes;
                    Exchange(row, own, isInward);
                    Exchange(row + lanes, own + 1, isInward);
                    Exchange(row + 2 * lanes, own + 2, isInward);
                    Exchange(row + 3 * lanes, own + 3, isInward);
                    own += 8;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Exchange(double* inLane, double* own, bool isInward)
    {
        if (isInward)
            *inLane = *own;
        else
            *own = *inLane;
    }

    // The largest ratio of a diagonal entry to a pivot of the same stencil. It is not finite if a pivot was not positive.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WidestRange(PinnedStencil[] group)
    {
        var widest = 0.0;
        var inverses = reciprocals.AsSpan(width * Lanes);
        for (var lane = 0; lane < group.Length; lane++)
        {
            var diagonal = group[lane].Stencil.Diagonal;
            double largestEntry = 0, largestInverse = 0, sum = 0;
            for (var n = 0; n < diagonal.Length; n++)
            {
                var inverse = inverses[n * Lanes + lane];
                largestEntry = double.MaxNative(largestEntry, diagonal[n]);
                largestInverse = double.MaxNative(largestInverse, inverse);
                sum += inverse;
            }
            widest = double.IsFinite(sum) ? Math.Max(widest, largestEntry * largestInverse * largestInverse) : double.NaN;
        }
        return widest;
    }

    // The matrices as the kernel takes them, in a buffer that each thread keeps.
    private readonly ref struct Rows
    {
        [ThreadStatic]
        private static ArraySegment<double> buffer;

        private readonly int size, width;

        public Rows(int size, int width)
        {
            this.size = size;
            this.width = width;
            var length = checked((size + 3) * (width + 4) * Lanes);
            if (buffer.Count < length)
                buffer = Pages.Aligned(Vectors.Unset(length + length / 4 + 8));
            Values = buffer.AsSpan(0, length);
            Values.Clear();
        }

        public Span<double> Values { get; }

        // An infinite pivot holds its unknown at zero: the pins, untouched nodes, the padding, and all of an unused lane.
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Set(int lane, PinnedStencil? matrix, BandOrder order, double shift)
        {
            var places = order.Places;
            var rowLength = (width + 4) * Lanes;
            var diagonals = Values[((width + 3) * Lanes + lane)..];
            var diagonal = matrix is null ? default : matrix.Stencil.Diagonal;
            diagonals[(size - 1) * rowLength] = double.PositiveInfinity;
            for (var node = 0; node < places.Length; node++)
            {
                var isTouched = node < diagonal.Length && diagonal[node] != 0;
                diagonals[places[node] * rowLength] = isTouched ? (1 + shift) * diagonal[node] : double.PositiveInfinity;
            }
            if (matrix is null)
                return;
            foreach (var pin in matrix.Pins)
                diagonals[places[pin] * rowLength] = double.PositiveInfinity;
            for (var band = 0; band < matrix.Stencil.BandCount; band++)
            {
                var distance = order.Distance(matrix.Stencil.Step(band));
                var entries = Values[(Math.Max(distance, 0) * rowLength + (width + 3 - Math.Abs(distance)) * Lanes + lane)..];
                var values = matrix.Stencil.Band(band);
                for (var node = 0; node < values.Length; node++)
                {
                    // A step that leaves the lattice has the value zero.
                    if (values[node] != 0)
                        entries[places[node] * rowLength] = values[node];
                }
            }
            foreach (var (node, other, weight) in matrix.Stencil.Links)
            {
                var distance = Math.Abs(places[node] - places[other]);
                Values[Math.Max(places[node], places[other]) * rowLength + (width + 3 - distance) * Lanes + lane] -= weight;
            }
        }
    }
}
