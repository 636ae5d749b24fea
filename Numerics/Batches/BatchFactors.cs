namespace CemFunctional.Numerics;

/// <summary>
/// Several small boxes of one shape, factorized together. Their fronts are too small to fill SIMD registers one box at a time, so each
/// box takes a lane instead.
/// </summary>
internal sealed class BatchFactors : IBoxFactors
{
    private readonly BatchCholesky cholesky;
    private readonly Capacitance[] capacitances;
    private readonly int[] columnCounts;
    private readonly int size;

    // W = L⁻¹U. A box with fewer columns than another has zeros for the rest.
    private readonly List<ArraySegment<double>> reduced = [];

    public BatchFactors(BatchPlan plan, Piece[][] boxes, Arena arena)
    {
        (cholesky, size, columnCounts) = (new(plan, boxes, arena), plan.Size, new int[boxes.Length]);
        for (var lane = 0; lane < boxes.Length; lane++)
            columnCounts[lane] = SetColumns(lane, boxes[lane], arena);
        reduced.ForEach(column => cholesky.Forward(column, []));

        var schurs = Array.ConvertAll(columnCounts, count => Envelope.Dense(count, null));
        Span<double> dots = stackalloc double[BatchCholesky.Lanes];
        for (var i = 0; i < reduced.Count; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                cholesky.Dots(dots, reduced[i], reduced[j]);
                for (var lane = 0; lane < boxes.Length; lane++)
                {
                    if (i < columnCounts[lane])
                        schurs[lane][i, j] = -dots[lane];
                }
            }
        }
        capacitances = new Capacitance[boxes.Length];
        for (var lane = 0; lane < boxes.Length; lane++)
            capacitances[lane] = new(schurs[lane], boxes[lane], arena, new(1));
    }

    public bool IsDefinite => cholesky.IsDefinite && Array.TrueForAll(capacitances, capacitance => capacitance.IsDefinite);

    /// <summary>Whether a box is small and flat enough. The fronts of a solid one fill registers well on their own.</summary>
    public static bool Suits(GridIndex shape) => shape.Count <= 3000 && Math.Min(shape.X, Math.Min(shape.Y, shape.Z)) <= 2;

    public void Solve(ArraySegment<double>[] loads)
    {
        using var scratch = Arena.Scratch();
        var x = Interleaved(scratch, loads);
        cholesky.Forward(x, []);
        Backward(x, loads);
    }

    public double[] SolveUpdated(ArraySegment<double>[] loads, ArraySegment<double>[] measured)
    {
        using var scratch = Arena.Scratch();
        Span<double> x = Interleaved(scratch, loads), y = measured.Length > 0 ? Interleaved(scratch, measured) : [];
        cholesky.Forward(x, y);
        var squares = new double[BatchCholesky.Lanes];
        if (measured.Length > 0)
            cholesky.Dots(squares, y, y);
        var border = scratch.Take(reduced.Count * BatchCholesky.Lanes);
        for (var column = 0; column < reduced.Count; column++)
            cholesky.Dots(border[(column * BatchCholesky.Lanes)..], reduced[column], x);
        foreach (ref var entry in border)
            entry = -entry;
        Finish(scratch, x, border, loads, loads);
        return squares[..measured.Length];
    }

    public void SolveColumns(Range columns, Action<int, int, ArraySegment<double>> use)
    {
        using var outer = Arena.Scratch();
        var (arena, none) = (outer.Arena, new ArraySegment<double>[columnCounts.Length]);
        var solutions = Array.ConvertAll(columnCounts, _ => arena.Take(size));
        var (first, count) = columns.GetOffsetAndLength(reduced.Count);
        for (var column = first; column < first + count; column++)
        {
            using var scratch = Arena.Scratch();
            var border = scratch.Take(reduced.Count * BatchCholesky.Lanes);
            border.Slice(column * BatchCholesky.Lanes, BatchCholesky.Lanes).Fill(1);
            Finish(scratch, scratch.Take(cholesky.Length), border, none, solutions);
            for (var lane = 0; lane < solutions.Length; lane++)
            {
                if (column < columnCounts[lane])
                    use(lane, column, solutions[lane]);
            }
        }
    }

    private int SetColumns(int lane, Piece[] pieces, Arena arena)
    {
        var (column, firstNode) = (0, 0);
        foreach (var piece in pieces)
        {
            foreach (var values in piece.Columns)
            {
                if (column == reduced.Count)
                    reduced.Add(arena.Take(cholesky.Length));
                cholesky.Set(reduced[column++], lane, values, firstNode);
            }
            firstNode += piece.Nodes.Count;
        }
        return column;
    }

    private Span<double> Interleaved(Arena.Scope scratch, ArraySegment<double>[] loads)
    {
        var x = scratch.Take(cholesky.Length);
        for (var lane = 0; lane < loads.Length; lane++)
            cholesky.Set(x, lane, loads[lane]);
        return x;
    }

    private void Backward(Span<double> x, ArraySegment<double>[] solutions)
    {
        cholesky.Backward(x);
        for (var lane = 0; lane < solutions.Length; lane++)
            cholesky.Get(x, lane, solutions[lane]);
    }

    // Each box's capacitance turns its lane of the border into μ; then x = L⁻ᵀ(x − Wμ) + Zα.
    private void Finish(
        Arena.Scope scratch, Span<double> x, Span<double> border, ArraySegment<double>[] loads, ArraySegment<double>[] solutions)
    {
        var (lanes, levels) = (BatchCholesky.Lanes, new ArraySegment<double>[capacitances.Length]);
        for (var lane = 0; lane < levels.Length; lane++)
        {
            var own = scratch.Take(8 * Envelope.StripsFor(columnCounts[lane]));
            for (var column = 0; column < columnCounts[lane]; column++)
                own[column] = border[column * lanes + lane];
            levels[lane] = capacitances[lane].Solve(scratch, new(own, 1), new(loads[lane], 1));
            for (var column = 0; column < columnCounts[lane]; column++)
                border[column * lanes + lane] = own[column];
        }
        for (var column = 0; column < reduced.Count; column++)
            cholesky.SubtractMultiples(x, border[(column * lanes)..], reduced[column]);
        Backward(x, solutions);
        for (var lane = 0; lane < levels.Length; lane++)
            capacitances[lane].AddNullVectors(new(solutions[lane], 1), levels[lane]);
    }
}
