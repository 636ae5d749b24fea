namespace CemFunctional.Numerics;

/// <summary>
/// Nested dissection of a box of pieces with links. No plane need separate its nodes, so each separator is found from the
/// entries: it is the nodes beyond the middle plane that are joined to any before it.
/// </summary>
/// <remarks>Unknowns are numbered as in <see cref="Dissection"/>, and the columns of U are never eliminated.</remarks>
internal sealed class LinkedDissection
{
    // Leaves are dense.
    private const int LeafNodes = 32;

    private readonly LinkedMatrix matrix;
    private readonly Box box;
    private readonly int unknowns, firstColumn;

    // By a node's number in the box: its place, its number in the lattice, its piece, and whether it is held at zero.
    private readonly GridIndex[] places;
    private readonly int[] numbers;
    private readonly Piece[] pieceOf;
    private readonly bool[] isPinned;

    // The depth of the front that eliminates each node, once that is known.
    private readonly int[] depths;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LinkedDissection(GridIndex lattice, int unknowns, Box nodes, Piece[] pieces)
    {
        this.unknowns = unknowns;
        box = nodes;
        firstColumn = lattice.Count;
        matrix = new(nodes, pieces);
        places = nodes.ToArray();
        numbers = Array.ConvertAll(places, lattice.Number);
        pieceOf = new Piece[nodes.Count];
        isPinned = new bool[nodes.Count];
        depths = new int[nodes.Count];
        Array.Fill(depths, int.MaxValue);
        foreach (var piece in pieces)
        {
            foreach (var node in piece.Nodes)
                pieceOf[nodes.Number(node)] = piece;
            foreach (var pin in piece.Pins)
                isPinned[nodes.Number(piece.Nodes[pin])] = true;
        }
    }

    public Condensed Condense(Arena arena, Workers workers) =>
        Condense([.. Enumerable.Range(0, box.Count)], depth: 0, arena, workers);

    private Condensed Condense(int[] inside, int depth, Arena arena, Workers workers)
    {
        var (pivots, halves) = Split(inside);
        foreach (var pivot in pivots)
            depths[pivot] = depth;
        var children = new Condensed[halves.Length];
        workers.Fork(halves.Length, (half, share) => children[half] = Condense(halves[half], depth + 1, arena, share));

        var own = Array.ConvertAll(pivots, pivot => numbers[pivot]);
        var front = new FrontAssembly(unknowns, own, Rest(pivots, own, depth, children), null, arena);
        front.Sum(pivots, (entries, rows) => AddRows(entries, rows, depth));
        foreach (var pivot in pivots)
        {
            if (isPinned[pivot])
                front.Pin(numbers[pivot]);
        }
        return front.Eliminate(children, 0, null, workers);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int[] Separator, int[][] Halves) Split(int[] inside)
    {
        if (inside.Length <= LeafNodes)
            return (inside, []);
        Box bounds = default;
        foreach (var node in inside)
            bounds = bounds.Hull(Box.At(places[node]));
        var shape = bounds.Shape;
        var axis = shape.Z >= Math.Max(shape.X, shape.Y) ? 2 : shape.Y >= shape.X ? 1 : 0;
        var middle = (bounds.Low[axis] + bounds.High[axis]) / 2;

        // A neighbour that no front above eliminates lies inside.
        bool IsJoinedToBefore(int node)
        {
            foreach (var other in matrix.Columns(node))
            {
                if (depths[other] == int.MaxValue && places[other][axis] < middle)
                    return true;
            }
            return false;
        }

        List<int> before = [], between = [], after = [];
        foreach (var node in inside)
            (places[node][axis] < middle ? before : IsJoinedToBefore(node) ? between : after).Add(node);
        return after is [] ? (inside, []) : ([.. between], [[.. before], [.. after]]);
    }

    // What the pivots and the children touch of the fronts above and of U, rising.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Rest(int[] pivots, int[] own, int depth, Condensed[] children)
    {
        var rest = new List<int>();
        var seen = Places.Borrow(unknowns);
        Places.Assign(seen, own, 0);
        void Note(int unknown)
        {
            if (seen[unknown] < 0)
                rest.Add(unknown);
            seen[unknown] = 0;
        }

        foreach (var child in children)
            Array.ForEach(child.Rest, Note);
        foreach (var pivot in pivots)
        {
            foreach (var other in matrix.Columns(pivot))
            {
                if (depths[other] < depth)
                    Note(numbers[other]);
            }
            for (var column = 0; column < pieceOf[pivot].Columns.Length; column++)
                Note(firstColumn + pieceOf[pivot].FirstColumn + column);
        }
        rest.Sort();
        int[] sorted = [.. rest];
        Places.Clear(seen, own);
        Places.Clear(seen, sorted);
        Places.Return(seen);
        return sorted;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRows(FrontEntries front, int[] pivots, int depth)
    {
        foreach (var pivot in pivots)
        {
            var columns = matrix.Columns(pivot);
            var values = matrix.Values(pivot);
            for (var n = 0; n < columns.Length; n++)
            {
                // An entry between two pivots is in both rows, and counts once.
                if (depths[columns[n]] < depth || (depths[columns[n]] == depth && columns[n] <= pivot))
                    front.Add(numbers[pivot], numbers[columns[n]], values[n]);
            }
            var piece = pieceOf[pivot];
            var inPiece = piece.Nodes.Number(places[pivot]);
            for (var column = 0; column < piece.Columns.Length; column++)
                front.Add(firstColumn + piece.FirstColumn + column, numbers[pivot], piece.Columns[column][inPiece]);
        }
    }
}
