namespace CemFunctional.Numerics;

/// <summary>Adds a piece's entries to the front that eliminates a box of nodes.</summary>
internal static class PieceAssembly
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(FrontAssembly front, GridIndex lattice, Box pivots, Piece piece)
    {
        var near = pivots.Grown(1);
        foreach (var term in piece.Terms)
        {
            var range = Seen(near, term.Rows, term.Stencil).Hull(Seen(near, term.Columns, term.Stencil));
            if (!range.IsEmpty)
                Add(front, lattice, range, term);
        }
        var own = piece.Nodes.Meet(pivots);
        for (var column = 0; column < piece.Columns.Length && !own.IsEmpty; column++)
        {
            var (values, unknown) = (piece.Columns[column], lattice.Count + piece.FirstColumn + column);
            foreach (var line in own.Between(0, own.Low.X, own.Low.X + 1))
            {
                var node = lattice.Number(line);
                foreach (var value in values.AsSpan(piece.Nodes.Number(line), own.Shape.X))
                    front.Add(unknown, node++, value);
            }
        }
        foreach (var pin in piece.Pins)
            front.Pin(lattice.Number(piece.Nodes[pin]));
    }

    // The nodes of a stencil, laid down at an origin, that fall in a box.
    private static Box Seen(Box box, GridIndex origin, Stencil stencil) =>
        new Box(box.Low.Minus(origin), box.High.Minus(origin)).Meet(Box.Of(stencil.Shape));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(FrontAssembly front, GridIndex lattice, Box range, Term term)
    {
        var (stencil, factor) = (term.Stencil, term.Factor);
        var (shape, rows, across) = (stencil.Shape, lattice.Number(term.Rows), lattice.Number(term.Columns.Minus(term.Rows)));
        for (var band = -1; band < stencil.BandCount; band++)
        {
            var values = band < 0 ? stencil.Diagonal : stencil.Band(band);
            var step = band < 0 ? 0 : lattice.Number(stencil.Step(band));
            var mirrored = step != 0 && across != 0;
            for (var z = range.Low.Z; z < range.High.Z; z++)
            {
                for (var y = range.Low.Y; y < range.High.Y; y++)
                {
                    var line = new GridIndex(range.Low.X, y, z);
                    var node = rows + lattice.Number(line);
                    foreach (var value in values.Slice(shape.Number(line), range.High.X - range.Low.X))
                    {
                        // A step that leaves the stencil's lattice has the value zero.
                        if (value != 0)
                        {
                            front.Add(node, node + step + across, factor * value);
                            if (mirrored)
                                front.Add(node + step, node + across, factor * value);
                        }
                        node++;
                    }
                }
            }
        }
    }
}
