namespace CemFunctional.Numerics;

/// <summary>The Cholesky factor of a sparse, scaled Gram matrix, on a largest set of its functions that is independent.</summary>
/// <remarks>
/// The functions that cover a plane separate those on its two sides, so nested dissection needs no look at the entries. In that
/// order alone, round-off after one tiny pivot can hide a dependent function or drop a needed one. So the plain factor is used
/// only when it shows that no order would meet a tiny pivot. Otherwise each front takes its largest pivots first.
/// </remarks>
internal sealed class GramFactor
{
    /// <summary>
    /// A pivot at or below this is round-off. The directions that matter most have pivots near 1/contrast, so it must stay small.
    /// </summary>
    public const double SmallestPivot = 1e-13;

    private const int LeafSize = 64;

    // Eight probes make an estimate this many times too small about once in a thousand.
    private const double ProbeMargin = 10;

    private readonly Front root;
    private readonly int[] places;
    private readonly double[] scales;

    private GramFactor(ScaledRows matrix, int layers, bool pivoted, Workers workers)
    {
        var arena = new Arena();
        int[] candidates = [.. Enumerable.Range(0, matrix.Count).Where(function => matrix.Scales[function] > 0)];
        var whole = Condense(candidates, [], workers);
        whole.Schur.Release();
        root = whole.Front;
        scales = matrix.Scales;
        Rank = candidates.Length - root.FailedPivots;
        HasFailedPivots = root.FailedPivots > 0;
        Bytes = arena.Bytes;
        root.Number(places = new int[scales.Length]);

        Condensed Condense(int[] inside, int[] outside, Workers share)
        {
            var bounds = Bounds(inside, matrix.Supports);
            var reach = bounds.Grown(layers);
            var rest = Array.FindAll(outside, function => matrix.Supports[function].Overlaps(reach));
            var (pivots, halves) = Split(inside, bounds, matrix.Supports, layers);
            var children = new Condensed[halves.Length];
            int[] around = [.. pivots, .. rest];
            share.Fork(halves.Length, (half, part) => children[half] = Condense(halves[half], around, part));
            if (pivoted)
                return PivotedFront.Eliminate(matrix, pivots, rest, children, arena, share);
            var front = new FrontAssembly(matrix.Count, pivots, rest, null, arena);
            front.Sum(around, (entries, functions) => AddRows(entries, functions, matrix.Rows, matrix.Scales));
            return front.Eliminate(children, SmallestPivot, null, share);
        }
    }

    /// <summary>How many functions were kept.</summary>
    public int Rank { get; }

    public long Bytes { get; }

    public int Count => scales.Length;

    private bool HasFailedPivots { get; }

    public static GramFactor Of(ScaledRows matrix, Workers workers)
    {
        // Continuous functions that merely touch have no product, which leaves far thinner separators.
        var layers = workers.Map(matrix.Count, row => MeetsAcrossFace(matrix, row)).Contains(true) ? 1 : 0;
        return Plain(matrix, layers, workers) ?? new(matrix, layers, pivoted: true, workers);
    }

    /// <summary>The coefficients c with G·c = load, among the functions kept.</summary>
    /// <remarks>The load is one vector, or a panel of eight.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Solve(double[] load, Workers workers)
    {
        var x = new double[root.Size + 1];
        for (var function = 0; function < scales.Length; function++)
            x[places[function]] += scales[function] * load[function];
        root.Forward(new(x, 0, root.Size), ArraySegment<double>.Empty, width: 1, workers);
        root.Backward(new(x, 0, root.Size), ArraySegment<double>.Empty, width: 1, workers);
        var coefficients = new double[load.Length];
        for (var function = 0; function < scales.Length; function++)
            coefficients[function] = scales[function] * x[places[function]];
        return coefficients;
    }

    /// <summary>The functions that were kept, in the order of their elimination.</summary>
    public int[] Order(Workers workers)
    {
        // A random load gives every function a coefficient, except those that were left out.
        var load = new double[scales.Length];
        Noise.Fill(load);
        var coefficients = Solve(load, workers);
        return [.. Enumerable.Range(0, scales.Length).Where(function => coefficients[function] != 0).OrderBy(n => places[n])];
    }

    // A function's pivot is smallest when it comes last, and is then the reciprocal of its entry on the diagonal of G⁻¹.
    private static GramFactor? Plain(ScaledRows matrix, int layers, Workers workers)
    {
        var plain = new GramFactor(matrix, layers, pivoted: false, workers);
        return !plain.HasFailedPivots && ProbeMargin * plain.TraceOfInverse(workers) < 1 / SmallestPivot ? plain : null;
    }

    // Hutchinson's estimate: the mean of ‖L⁻¹x‖² over random x, whose entries have unit variance.
    private double TraceOfInverse(Workers workers)
    {
        var probes = new double[8 * root.Size];
        Noise.Fill(probes);
        root.Forward(probes, ArraySegment<double>.Empty, 8, workers);
        return Vectors.Dot(probes, probes) / 8;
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool MeetsAcrossFace(ScaledRows matrix, int row)
    {
        var own = matrix.Supports[row];
        foreach (var column in matrix.Rows[row].Columns.AsSpan(1))
        {
            if (!own.Overlaps(matrix.Supports[column]))
                return true;
        }

        return false;
    }

    private static Box Bounds(int[] functions, Box[] supports)
    {
        Box bounds = default;
        foreach (var function in functions)
            bounds = bounds.Hull(supports[function]);
        return bounds;
    }

    // Of the middle planes, takes the one that the fewest functions cover.
    private static (int[] Separator, int[][] Halves) Split(int[] functions, Box bounds, Box[] supports, int layers)
    {
        (int[] Separator, int[][] Halves) best = (functions, []);
        for (var axis = 0; axis < 3 && functions.Length > LeafSize; axis++)
        {
            var plane = (bounds.Low[axis] + bounds.High[axis]) / 2;
            List<int> before = [], on = [], after = [];
            foreach (var function in functions)
            {
                var support = supports[function];
                (support.High[axis] <= plane ? before : support.Low[axis] >= plane + layers ? after : on).Add(function);
            }
            if (before.Count > 0 && after.Count > 0 && on.Count < best.Separator.Length)
                best = ([.. on], [[.. before], [.. after]]);
        }
        return best;
    }
}
