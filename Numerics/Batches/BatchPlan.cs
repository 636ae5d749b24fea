namespace CemFunctional.Numerics;

/// <summary>Columns of a Cholesky factor that have the same rows below them, stored row by row.</summary>
/// <param name="First">The first column, in elimination order.</param>
/// <param name="Pivots">The number of columns.</param>
/// <param name="Rows">Its own rows, then those below, rising; then three that stand for zeros.</param>
/// <param name="Starts">Where each of those rows starts in the factor.</param>
internal sealed record Supernode(int First, int Pivots, int[] Rows, int[] Starts)
{
    public int Height => Rows.Length - 3;

    /// <summary>The entries that the products of the rows below are taken from, four rows by two at a time.</summary>
    public int[] Targets { get; init; } = [];
}

/// <summary>
/// Where every number goes in the nested dissection of boxes with one shape and one list of terms. It is worked out once for
/// thousands of boxes, so the leaves can be tiny and the fill nearly least.
/// </summary>
internal sealed class BatchPlan
{
    private const int LeafNodes = 6;

    private readonly Box box;
    private readonly int[] order, owners;
    private readonly List<Supernode> nodes = [];

    public BatchPlan(Piece[] pieces)
    {
        box = new(pieces[0].Nodes.Low, pieces[^1].Nodes.High);
        (order, owners, Places, Diagonals) = (new int[Size], new int[Size], new int[Size], new int[Size]);
        var cells = new List<(Cell Cell, Box Pivots)>();
        Dissect(new(box, box), pieces, cells);
        var next = 0;
        foreach (var (_, pivots) in cells)
        {
            foreach (var node in pivots)
                order[box.Number(node)] = next++;
        }
        // The factor starts with an entry that takes what belongs nowhere, and a row of zeros.
        Entries = 1 + cells.Max(cell => cell.Pivots.Count);
        foreach (var (cell, pivots) in cells)
            Entries = Lay(cell, pivots, Entries);
        Supernodes = [.. nodes.Select(node => node with { Targets = Targets(node) })];
        next = 0;
        foreach (var piece in pieces)
        {
            foreach (var node in piece.Nodes)
                Places[next++] = order[box.Number(node)];
        }
        Destinations = Array.ConvertAll(pieces, piece => Array.ConvertAll(piece.Terms, Scatter));
    }

    /// <summary>The number of unknowns. A vector has one more entry, which stays zero.</summary>
    public int Size => box.Count;

    /// <summary>The length of the factor.</summary>
    public int Entries { get; }

    /// <summary>In elimination order.</summary>
    public Supernode[] Supernodes { get; }

    /// <summary>For each node, piece by piece, its place in the elimination order.</summary>
    public int[] Places { get; }

    /// <summary>For each place, its diagonal entry.</summary>
    public int[] Diagonals { get; }

    /// <summary>
    /// For each piece and term, the entry that each of its stencil's values goes to; and for the bands, their mirror images.
    /// </summary>
    public int[][][] Destinations { get; }

    private static void Dissect(Cell cell, Piece[] pieces, List<(Cell, Box)> cells)
    {
        var cut = cell.CutInMiddle(pieces, LeafNodes);
        foreach (var half in cut?.Cells ?? [])
            Dissect(half, pieces, cells);
        cells.Add((cell, cut?.Separator ?? cell.Inner));
    }

    private int Lay(Cell cell, Box pivots, int start)
    {
        var rows = new List<int>();
        foreach (var node in cell.Closure)
        {
            if (pivots.Holds(node) || !cell.Inner.Holds(node))
                rows.Add(order[box.Number(node)]);
        }
        rows.Sort();
        var starts = new int[rows.Count + 3];
        Array.Fill(starts, 1);
        for (var i = 0; i < rows.Count; i++)
        {
            (starts[i], start) = (start, start + Math.Min(i + 1, pivots.Count));
            if (i < pivots.Count)
                (owners[rows[i]], Diagonals[rows[i]]) = (nodes.Count, start - 1);
        }
        nodes.Add(new(rows[0], pivots.Count, [.. rows, Size, Size, Size], starts));
        return start;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Entry(int row, int column)
    {
        var node = nodes[owners[column]];
        return node.Starts[node.Rows.AsSpan().IndexOf(row)] + column - node.First;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Targets(Supernode node)
    {
        var targets = new List<int>();
        for (var i = node.Pivots; i < node.Height; i += 4)
        {
            for (var j = node.Pivots; j < i + 4 && j < node.Height; j += 2)
            {
                for (var n = 0; n < 8; n++)
                {
                    var (row, column) = (i + n / 2, j + n % 2);
                    targets.Add(row < node.Height && column <= row ? Entry(node.Rows[row], node.Rows[column]) : 0);
                }
            }
        }
        return [.. targets];
    }

    // The diagonal, the bands, and the bands again if the term has a mirror image.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Scatter(StencilTerm term)
    {
        var (stencil, own) = (term.Stencil, Box.Of(term.Stencil.Shape));
        if (!box.Holds(term.Columns))
            return [];
        var destinations = new List<int>();
        for (var run = -1; run < stencil.BandCount * (term.Rows == term.Columns ? 1 : 2); run++)
        {
            var step = run < 0 ? default : stencil.Step(run % stencil.BandCount);
            var (from, to) = run < stencil.BandCount ? (term.Rows, term.Columns) : (term.Columns, term.Rows);
            foreach (var node in own)
            {
                var inside = own.Holds(node.Plus(step));
                var (a, b) = inside ? (order[box.Number(from.Plus(node))], order[box.Number(to.Plus(node).Plus(step))]) : default;
                destinations.Add(inside ? Entry(Math.Max(a, b), Math.Min(a, b)) : 0);
            }
        }
        return [.. destinations];
    }
}
