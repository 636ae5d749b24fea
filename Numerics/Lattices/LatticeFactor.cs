namespace CemFunctional.Numerics;

/// <summary>One factorization of a box of pieces that solves with both M and M + UUᵀ.</summary>
internal sealed class LatticeFactor : IBoxFactors
{
    private readonly Front root;
    private readonly int[] places;
    private readonly Capacitance capacitance;
    private readonly int columnCount;

    /// <param name="lattice">The shape of the lattice that the box lies in.</param>
    /// <param name="pieces">The box's pieces, lowest first and highest last.</param>
    /// <param name="arena">Where the factor is kept.</param>
    /// <param name="shared">The fronts that overlapping boxes of the same matrix have in common.</param>
    /// <param name="workers">The threads to use.</param>
    public LatticeFactor(GridIndex lattice, Piece[] pieces, Arena arena, SharedFronts? shared, Workers workers)
    {
        var nodes = new Box(pieces[0].Nodes.Low, pieces[^1].Nodes.High);
        var unknowns = lattice.Count + pieces[^1].FirstColumn + pieces[^1].Columns.Length;
        var whole = Array.Exists(pieces, piece => Array.Exists(piece.Terms, term => term.HasLinks))
            ? new LinkedDissection(lattice, unknowns, nodes, pieces).Condense(arena, workers)
            : new Dissection(lattice, unknowns, shared).Condense(nodes, pieces, arena, workers);
        (root, places) = (whole.Front, PlacesOf(whole.Front, lattice, pieces, nodes.Count));
        (capacitance, columnCount) = (new(whole.Schur, pieces, arena, workers), whole.Rest.Length);
    }

    public bool IsDefinite => root.FailedPivots == 0 && capacitance.IsDefinite;

    /// <summary>The factor of a whole lattice, in memory of its own.</summary>
    public static LatticeFactor Of(GridIndex lattice, Piece[] pieces, Workers workers) =>
        new(lattice, pieces, new(), null, workers);

    /// <summary>Replaces loads by solutions for a stencil with some nodes held at zero. False if that is indefinite.</summary>
    public static bool SolveOnce(Stencil matrix, int[] pins, ArraySegment<double>[] loads) => With(matrix, pins, factor =>
    {
        Array.ForEach(loads, load => factor.Solve(new(load, 1), new(1)));
        return factor.IsDefinite;
    });

    /// <summary>Lends the factor of a stencil, with some nodes held at zero, to a function that must not keep it.</summary>
    public static T With<T>(Stencil matrix, int[] pins, Func<LatticeFactor, T> use)
    {
        using var scratch = Arena.Scratch();
        var piece = new Piece(default, Box.Of(matrix.Shape), [new(matrix, 1, default, default)]) { Pins = pins };
        return use(new(matrix.Shape, [piece], scratch.Arena, null, new(1)));
    }

    /// <summary>Replaces a panel of loads in the range of M by solutions of Mx = load.</summary>
    public void Solve(Panel load, Workers workers)
    {
        using var scratch = Arena.Scratch();
        var (x, border) = Forward(scratch.Arena, load, workers);
        border.AsSpan().Clear();
        Backward(x, border, load, workers);
    }

    public double[] SolveUpdated(ArraySegment<double>[] loads, Action<int, ArraySegment<double>>? addMeasured = null)
    {
        using var scratch = Arena.Scratch();
        var load = new Panel(loads[0], 1);
        var (x, border) = Forward(scratch.Arena, load, new(1));
        var levels = capacitance.Solve(scratch, new(border, 1), load);
        Backward(x, border, load, new(1));
        capacitance.AddNullVectors(load, levels);
        if (addMeasured is null)
            return [];
        var measured = scratch.Arena.Take(places.Length);
        addMeasured(0, measured);
        var reduced = Forward(scratch.Arena, new(measured, 1), new(1)).X;
        return [Vectors.Dot(reduced, reduced)];
    }

    // A column of U enters through the border, and needs no forward substitution.
    public void SolveColumns(Range columns, Action<int, int, ArraySegment<double>> use)
    {
        var (first, count) = columns.GetOffsetAndLength(columnCount);
        // A panel costs about as much as three single vectors.
        var width = count > 2 ? 8 : 1;
        for (var end = first + count; first < end; first += width)
        {
            using var scratch = Arena.Scratch();
            var (x, border) = (scratch.Arena.Take(root.Size * width), scratch.Arena.Take(root.Rest * width));
            var (solutions, solution) = (scratch.Arena.Take(places.Length * width), scratch.Arena.Take(places.Length));
            for (var column = first; column < Math.Min(first + width, end); column++)
                border[width * column + column - first] = 1;
            var levels = capacitance.Solve(scratch, new(border, width), new([], width));
            Backward(x, border, new(solutions, width), new(1));
            capacitance.AddNullVectors(new(solutions, width), levels);
            for (var column = first; column < Math.Min(first + width, end); column++)
            {
                new Panel(solutions, width).Get(column - first, solution);
                use(0, column, solution);
            }
        }
    }

    private (ArraySegment<double> X, ArraySegment<double> Border) Forward(Arena scratch, Panel load, Workers workers)
    {
        var (x, border) = (scratch.Take(root.Size * load.Width), scratch.Take(root.Rest * load.Width));
        new Panel(x, load.Width).Scatter(load, places);
        root.Forward(x, border, load.Width, workers);
        return (x, border);
    }

    private void Backward(ArraySegment<double> x, ArraySegment<double> border, Panel solution, Workers workers)
    {
        root.Backward(x, border, solution.Width, workers);
        solution.Pick(new(x, solution.Width), places);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] PlacesOf(Front root, GridIndex lattice, Piece[] pieces, int count)
    {
        var (table, places, n) = (Places.Borrow(lattice.Count), new int[count], 0);
        root.Number(table);
        foreach (var piece in pieces)
        {
            var (nodes, length) = (piece.Nodes, piece.Nodes.Shape.X);
            foreach (var line in nodes.Lines())
            {
                var run = table.AsSpan(lattice.Number(line), length);
                run.CopyTo(places.AsSpan(n));
                run.Fill(-1);
                n += length;
            }
        }
        Places.Return(table);
        return places;
    }
}
