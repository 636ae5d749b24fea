namespace CemFunctional.Numerics;

/// <summary>A row of a symmetric matrix, up to and including its diagonal.</summary>
internal sealed record SparseRow(int[] Columns, double[] Values);

/// <summary>
/// The Cholesky factor of a sparse, scaled Gram matrix whose functions may depend on each other. Each function lives on a box,
/// and two meet only if their boxes overlap or touch. So the functions that cover a plane separate those on its two sides, and
/// nested dissection needs no look at the entries.
/// </summary>
internal sealed class GramFactor
{
    private const int LeafSize = 64;

    private readonly Front root;
    private readonly int[] places;
    private readonly double[] scales;

    private GramFactor(Front root, double[] scales, int candidates, long bytes)
    {
        (this.root, this.scales, Rank, Bytes) = (root, scales, candidates - root.FailedPivots, bytes);
        root.Number(places = new int[scales.Length]);
    }

    /// <summary>How many functions were kept.</summary>
    public int Rank { get; }

    public long Bytes { get; }

    /// <summary>
    /// Factorizes D·G·D for the diagonal D of the scales. A function with scale zero, or a pivot at the floor, is left out.
    /// </summary>
    public static GramFactor Of(SparseRow[] rows, Box[] supports, double[] scales, double floor, Workers workers)
    {
        var arena = new Arena();
        int[] candidates = [.. Enumerable.Range(0, rows.Length).Where(function => scales[function] > 0)];
        var whole = Condense(candidates, [], workers);
        whole.Schur.Release();
        return new(whole.Front, scales, candidates.Length, arena.Bytes);

        Condensed Condense(int[] inside, int[] outside, Workers share)
        {
            var bounds = Bounds(inside, supports);
            var reach = bounds.Grown(1);
            var rest = Array.FindAll(outside, function => supports[function].Overlaps(reach));
            var (pivots, halves) = Split(inside, bounds, supports);
            var children = new Condensed[halves.Length];
            int[] around = [.. pivots, .. rest];
            share.Fork(halves.Length, (half, part) => children[half] = Condense(halves[half], around, part));
            var front = new FrontAssembly(rows.Length, pivots, rest, null, arena);
            front.Sum((around, rows, scales),
                static (entries, matrix) => AddRows(entries, matrix.around, matrix.rows, matrix.scales));
            return front.Eliminate(children, floor, null, share);
        }
    }

    /// <summary>The coefficients c with G·c = load, among the functions kept.</summary>
    public double[] Solve(double[] load, Workers workers)
    {
        var (x, coefficients) = (new double[root.Size + 1], new double[load.Length]);
        for (var function = 0; function < load.Length; function++)
            x[places[function]] += scales[function] * load[function];
        root.Forward(new(x, 0, root.Size), ArraySegment<double>.Empty, 1, workers);
        root.Backward(new(x, 0, root.Size), ArraySegment<double>.Empty, 1, workers);
        for (var function = 0; function < load.Length; function++)
            coefficients[function] = scales[function] * x[places[function]];
        return coefficients;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRows(FrontEntries front, int[] functions, SparseRow[] rows, double[] scales)
    {
        foreach (var function in functions)
        {
            var (columns, values) = rows[function];
            var scale = scales[function];
            for (var n = 0; n < columns.Length; n++)
                front.Add(function, columns[n], scale * values[n] * scales[columns[n]]);
        }
    }

    private static Box Bounds(int[] functions, Box[] supports)
    {
        Box bounds = default;
        foreach (var function in functions)
            bounds = bounds.Hull(supports[function]);
        return bounds;
    }

    // Of the middle planes, takes the one that the fewest functions cover.
    private static (int[] Separator, int[][] Halves) Split(int[] functions, Box bounds, Box[] supports)
    {
        (int[] Separator, int[][] Halves) best = (functions, []);
        for (var axis = 0; axis < 3 && functions.Length > LeafSize; axis++)
        {
            var plane = (bounds.Low[axis] + bounds.High[axis]) / 2;
            List<int> before = [], on = [], after = [];
            foreach (var function in functions)
            {
                var support = supports[function];
                (support.High[axis] <= plane ? before : support.Low[axis] > plane ? after : on).Add(function);
            }
            if (before.Count > 0 && after.Count > 0 && on.Count < best.Separator.Length)
                best = ([.. on], [[.. before], [.. after]]);
        }
        return best;
    }
}
