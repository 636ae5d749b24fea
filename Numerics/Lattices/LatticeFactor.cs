namespace CemFunctional.Numerics;

/// <summary>One factorization of a box of pieces that solves with both M and M + UUᵀ.</summary>
internal sealed class LatticeFactor
{
    private readonly Front root;
    private readonly int[] places;
    private readonly Capacitance capacitance;

    /// <param name="lattice">The shape of the lattice that the box lies in.</param>
    /// <param name="pieces">The box's pieces, lowest first and highest last.</param>
    /// <param name="arena">Where the factor is kept.</param>
    /// <param name="shared">The fronts that overlapping boxes of the same matrix have in common.</param>
    /// <param name="workers">The threads to use.</param>
    public LatticeFactor(GridIndex lattice, Piece[] pieces, Arena arena, SharedFronts? shared, Workers workers)
    {
        var nodes = new Box(pieces[0].Nodes.Low, pieces[^1].Nodes.High);
        var unknowns = lattice.Count + pieces[^1].FirstColumn + pieces[^1].Columns.Length;
        var whole = new Dissection(lattice, unknowns, shared).Condense(nodes, pieces, arena, workers);
        (root, places) = (whole.Front, PlacesOf(whole.Front, lattice, pieces, nodes.Count));
        capacitance = new(whole, pieces, arena, workers);
        whole.Schur.Release();
    }

    /// <summary>False if a pivot was not positive; solutions then mean nothing.</summary>
    public bool IsDefinite => root.FailedPivots == 0 && capacitance.IsDefinite;

    /// <summary>loadᵀM⁻¹load, for a load in the range of M.</summary>
    public double InverseSquare(Span<double> load)
    {
        using var scratch = Arena.Scratch();
        var (x, _) = Forward(scratch.Arena, new(load, 1), new(1));
        return Vectors.Dot(x, x);
    }

    /// <summary>Replaces loads in the range of M by solutions of Mx = load.</summary>
    public void Solve(Panel load, Workers workers)
    {
        using var scratch = Arena.Scratch();
        var (x, border) = Forward(scratch.Arena, load, workers);
        border.AsSpan().Clear();
        Backward(x, border, load, workers);
    }

    /// <summary>Replaces loads by the solutions of (M + UUᵀ)x = load.</summary>
    public void SolveUpdated(Panel load, Workers workers)
    {
        using var scratch = Arena.Scratch();
        var (x, border) = Forward(scratch.Arena, load, workers);
        var levels = capacitance.Solve(scratch, new(border, load.Width), load);
        Backward(x, border, load, workers);
        capacitance.AddNullVectors(load, levels);
    }

    /// <summary>Solves (M + UUᵀ)x = u for up to eight columns u of U, counted within the box. They need no forward substitution.</summary>
    public void SolveColumns(int first, int count, Panel solutions)
    {
        using var scratch = Arena.Scratch();
        var (x, border) = (scratch.Arena.Take(root.Size * 8), scratch.Arena.Take(root.Rest * 8));
        for (var lane = 0; lane < count; lane++)
            border[8 * (first + lane) + lane] = 1;
        var levels = capacitance.Solve(scratch, new(border, 8), new([], 8));
        Backward(x, border, solutions, new(1));
        capacitance.AddNullVectors(solutions, levels);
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
        solution.Values.Clear();
        solution.Gather(new(x, solution.Width), places);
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
