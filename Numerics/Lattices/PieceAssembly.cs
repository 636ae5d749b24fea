namespace CemFunctional.Numerics;

/// <summary>The entries that some pieces give to the front that eliminates a box of nodes within a closure.</summary>
internal sealed unsafe class PieceAssembly(GridIndex lattice, Box pivots, Box closure, Piece[] pieces)
{
    public void AddTo(FrontAssembly front)
    {
        front.Sum(this, static (entries, assembly) => assembly.Add(entries));
        foreach (var piece in pieces)
        {
            foreach (var pin in piece.Pins)
                front.Pin(lattice.Number(piece.Nodes[pin]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(FrontEntries front)
    {
        var (near, reach) = (pivots.Grown(1), pivots.Grown(2));
        foreach (var piece in pieces)
        {
            foreach (var term in piece.Nodes.Overlaps(reach) ? piece.Terms : [])
            {
                if (!reach.Overlaps(new(term.Rows, term.Rows.Plus(term.Stencil.Shape))))
                    continue;
                // Only entries near a pivot, with both ends in the closure, can belong here.
                var range = Seen(near, term.Rows, term.Stencil).Hull(Seen(near, term.Columns, term.Stencil))
                    .Meet(Seen(closure, term.Rows, term.Stencil)).Meet(Seen(closure, term.Columns, term.Stencil));
                if (!range.IsEmpty)
                    Add(front, range, term);
            }
            var own = piece.Nodes.Meet(pivots);
            for (var column = 0; column < piece.Columns.Length && !own.IsEmpty; column++)
            {
                foreach (var line in own.Lines())
                {
                    var node = lattice.Number(line);
                    foreach (var value in piece.Columns[column].AsSpan(piece.Nodes.Number(line), own.Shape.X))
                        front.Add(lattice.Count + piece.FirstColumn + column, node++, value);
                }
            }
        }
    }

    // The nodes of a stencil, laid down at an origin, that fall in a box.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Box Seen(Box box, GridIndex origin, Stencil stencil) =>
        new(box.Low.Minus(origin).Greatest(default), box.High.Minus(origin).Least(stencil.Shape));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(FrontEntries front, Box range, StencilTerm term)
    {
        var (stencil, shape, extent) = (term.Stencil, term.Stencil.Shape, range.Shape);
        var (rows, across) = (lattice.Number(term.Rows.Plus(range.Low)), lattice.Number(term.Columns.Minus(term.Rows)));
        // The innermost loop takes a long axis.
        var (inner, outer) = extent.X > 1 ? (0, 1) : (1, 0);
        var (count, valueStride, nodeStride) = (extent[inner], shape.Stride(inner), lattice.Stride(inner));
        var (lines, valueSkip, nodeSkip) = (extent[outer], shape.Stride(outer), lattice.Stride(outer));
        // All bands of a plane together, so that the front's memory is swept once.
        for (var z = 0; z < extent.Z; z++)
        {
            for (var band = -1; band < stencil.BandCount; band++)
            {
                var step = band < 0 ? 0 : lattice.Number(stencil.Step(band));
                fixed (double* start = &(band < 0 ? stencil.Diagonal : stencil.Band(band))[shape.Number(range.Low.Moved(2, z))])
                {
                    for (int line = 0, node = rows + z * lattice.X * lattice.Y; line < lines; line++, node += nodeSkip)
                    {
                        var values = start + line * valueSkip;
                        AddRun(front, node, node + step + across, nodeStride, values, valueStride, count, term.Factor);
                        if (step != 0 && across != 0)
                            AddRun(front, node + step, node + across, nodeStride, values, valueStride, count, term.Factor);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddRun(
        FrontEntries front, nint row, nint column, nint stride, double* values, nint valueStride, int count, double factor)
    {
        for (var entries = front; count > 0; count--, row += stride, column += stride, values += valueStride)
        {
            // A step that leaves the stencil's lattice has the value zero.
            if (*(long*)values != 0)
                entries.Add(row, column, factor * *values);
        }
    }
}
