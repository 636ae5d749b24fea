namespace CemFunctional.Numerics;

/// <summary>
/// Several small boxes of one shape, factorized together. Their fronts are too small to fill SIMD registers one box at a time, so
/// each box takes a lane instead.
/// </summary>
internal sealed class BatchFactors : IBoxFactors
{
    private readonly BatchCholesky cholesky;
    private readonly Capacitance[] capacitances;
    private readonly int[] columnCounts;
    private readonly int size;

    // W = L⁻¹U, column after column. A box with fewer columns than another has zeros for the rest.
    private readonly ArraySegment<double> reduced;

    public BatchFactors(BatchPlan plan, Piece[][] boxes, Arena arena)
    {
        (cholesky, size) = (new(plan, boxes, arena), plan.Size);
        columnCounts = Array.ConvertAll(boxes, pieces => pieces.Sum(piece => piece.Columns.Length));
        Columns = columnCounts.Max();
        reduced = arena.Take(Columns * cholesky.Length);
        for (var lane = 0; lane < boxes.Length; lane++)
            SetColumns(lane, boxes[lane]);
        cholesky.Forward(reduced);

        var schurs = Array.ConvertAll(columnCounts, count => Envelope.Dense(count, null));
        Span<double> dots = stackalloc double[Lanes];
        for (var i = 0; i < Columns; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                cholesky.Dots(dots, Vector(reduced, i), Vector(reduced, j));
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

    private static int Lanes => BatchCholesky.Lanes;

    private int Columns { get; }

    /// <summary>Whether a box is small and flat enough. The fronts of a solid one fill registers well on their own.</summary>
    public static bool Suits(GridIndex shape) => shape.Count <= 3000 && Math.Min(shape.X, Math.Min(shape.Y, shape.Z)) <= 2;

    public double[] SolveUpdated(ArraySegment<double>[] loads, Action<int, ArraySegment<double>>? addMeasured = null)
    {
        using var scratch = Arena.Scratch();
        Span<double> both = scratch.Take(2 * cholesky.Length), x = Vector(both, 0), y = Vector(both, 1);
        var measured = scratch.Arena.Take(size);
        for (var lane = 0; lane < loads.Length; lane++)
        {
            cholesky.Set(x, lane, loads[lane]);
            if (addMeasured is null)
                continue;
            measured.AsSpan().Clear();
            addMeasured(lane, measured);
            cholesky.Set(y, lane, measured);
        }
        cholesky.Forward(both);
        Span<double> squares = scratch.Take(Lanes), border = scratch.Take(Columns * Lanes);
        cholesky.Dots(squares, y, y);
        for (var column = 0; column < Columns; column++)
            cholesky.Dots(border[(column * Lanes)..], Vector(reduced, column), x);
        foreach (ref var entry in border)
            entry = -entry;
        var levels = Constrain(scratch, x, border, loads);
        cholesky.Backward(x);
        for (var lane = 0; lane < loads.Length; lane++)
            Extract(x, lane, levels[lane], loads[lane]);
        return addMeasured is null ? [] : [.. squares[..loads.Length]];
    }

    public void SolveColumns(Range columns, Action<int, int, ArraySegment<double>> use)
    {
        using var scratch = Arena.Scratch();
        var ((first, count), solution) = (columns.GetOffsetAndLength(Columns), scratch.Arena.Take(size));
        var x = scratch.Take(count * cholesky.Length);
        var levels = new ArraySegment<double>[count][];
        for (var n = 0; n < count; n++)
        {
            var border = scratch.Take(Columns * Lanes);
            border.Slice((first + n) * Lanes, Lanes).Fill(1);
            levels[n] = Constrain(scratch, Vector(x, n), border, new ArraySegment<double>[capacitances.Length]);
        }
        cholesky.Backward(x);
        for (var n = 0; n < count; n++)
        {
            for (var lane = 0; lane < capacitances.Length; lane++)
            {
                if (first + n < columnCounts[lane])
                    use(lane, first + n, Extract(Vector(x, n), lane, levels[n][lane], solution));
            }
        }
    }

    private Span<double> Vector(Span<double> vectors, int number) => vectors.Slice(number * cholesky.Length, cholesky.Length);

    private void SetColumns(int lane, Piece[] pieces)
    {
        var (column, firstNode) = (0, 0);
        foreach (var piece in pieces)
        {
            foreach (var values in piece.Columns)
                cholesky.Set(Vector(reduced, column++), lane, values, firstNode);
            firstNode += piece.Nodes.Count;
        }
    }

    // Each box's capacitance turns its lane of the border into μ, and gives its α. Then x −= Wμ.
    private ArraySegment<double>[] Constrain(
        Arena.Scope scratch, Span<double> x, Span<double> border, ArraySegment<double>[] loads)
    {
        var levels = new ArraySegment<double>[capacitances.Length];
        for (var lane = 0; lane < levels.Length; lane++)
        {
            var own = scratch.Take(8 * Envelope.StripsFor(columnCounts[lane]));
            for (var column = 0; column < columnCounts[lane]; column++)
                own[column] = border[column * Lanes + lane];
            levels[lane] = capacitances[lane].Solve(scratch, new(own, 1), new(loads[lane], 1));
            for (var column = 0; column < columnCounts[lane]; column++)
                border[column * Lanes + lane] = own[column];
        }
        for (var column = 0; column < Columns; column++)
            cholesky.SubtractMultiples(x, border[(column * Lanes)..], Vector(reduced, column));
        return levels;
    }

    // One lane of x, plus Zα.
    private ArraySegment<double> Extract(Span<double> x, int lane, ArraySegment<double> levels, ArraySegment<double> solution)
    {
        cholesky.Get(x, lane, solution);
        capacitances[lane].AddNullVectors(new(solution, 1), levels);
        return solution;
    }
}
