namespace CemFunctional.Numerics;

/// <summary>The unknowns of a lattice front in order, and for a front without children its envelope.</summary>
internal readonly struct FrontLayout
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FrontLayout(GridIndex lattice, Cell cell, Box pivots, Piece[] pieces, bool banded)
    {
        var strides = NarrowestBand(pivots.Shape);
        var (inner, closure) = cell;
        var earliest = banded ? Earliest(cell, strides, pieces) : null;
        int Start(GridIndex node) => earliest is null ? 0
            : earliest[0][node.X - closure.Low.X] + earliest[1][node.Y - closure.Low.Y] + earliest[2][node.Z - closure.Low.Z];

        var (halo, columns) = (closure.Count - inner.Count, 0);
        foreach (var piece in pieces)
            columns += piece.Nodes.Overlaps(inner) ? piece.Columns.Length : 0;
        (Pivots, Rest) = (new int[pivots.Count], new int[halo + columns]);
        var pivotStrips = Envelope.StripsFor(Pivots.Length);
        var (first, starts) = (new int[pivotStrips + Envelope.StripsFor(Rest.Length)], new int[Rest.Length]);
        Array.Fill(first, pivotStrips);

        var alongX = earliest is null
            ? new int[pivots.Shape.X]
            : earliest[0].AsSpan(pivots.Low.X - closure.Low.X, pivots.Shape.X);
        foreach (var line in pivots.Lines())
        {
            var (place, node, across) = (Place(line.Minus(pivots.Low), strides), lattice.Number(line), Start(line) - alongX[0]);
            foreach (var along in alongX)
            {
                Pivots[place] = node++;
                first[place >> 3] = Math.Min(first[place >> 3], (along + across) >> 3);
                place += strides.X;
            }
        }
        var n = 0;
        foreach (var line in halo > 0 ? closure.Lines() : default)
        {
            var crosses = inner.Holds(line with { X = inner.Low.X });
            for (var x = line.X; x < closure.High.X; x++)
            {
                if (crosses && x == inner.Low.X)
                    x = inner.High.X - 1;
                else
                    (Rest[n], starts[n++]) = (lattice.Number(line with { X = x }), Start(line with { X = x }));
            }
        }
        if (banded && halo > 0)
            Array.Sort(starts, Rest, 0, halo);
        foreach (var piece in pieces)
        {
            for (var column = 0; column < piece.Columns.Length && piece.Nodes.Overlaps(inner); column++)
            {
                Rest[n] = lattice.Count + piece.FirstColumn + column;
                starts[n++] = banded ? Place(piece.Nodes.Meet(inner).Low.Minus(inner.Low), strides) : 0;
            }
        }
        for (n = 0; n < starts.Length; n++)
            first[pivotStrips + (n >> 3)] = Math.Min(first[pivotStrips + (n >> 3)], starts[n] >> 3);
        First = first;
    }

    public int[] Pivots { get; }

    /// <summary>The separators around the cell, then the columns of U that it touches.</summary>
    public int[] Rest { get; }

    /// <summary>The tile column where each strip starts.</summary>
    public int[] First { get; }

    public static int Place(GridIndex node, GridIndex strides) => node.X * strides.X + node.Y * strides.Y + node.Z * strides.Z;

    /// <summary>The strides with which the longest axis runs slowest.</summary>
    public static GridIndex NarrowestBand(GridIndex shape)
    {
        var (x, y, z) = shape;
        return new((y < x ? y : 1) * (z < x ? z : 1), (x <= y ? x : 1) * (z < y ? z : 1), (x <= z ? x : 1) * (y <= z ? y : 1));
    }

    // Along each axis, what the lowest pivot plane that a plane is joined to adds to a pivot's place.
    private static int[][] Earliest(Cell cell, GridIndex strides, Piece[] pieces)
    {
        var (inner, closure) = cell;
        var earliest = new int[3][];
        for (var axis = 0; axis < 3; axis++)
        {
            var line = earliest[axis] = new int[closure.Shape[axis]];
            foreach (var piece in pieces)
            {
                var (seam, overlap) = (piece.Nodes.Low[axis], piece.Nodes.Meet(closure));
                for (var plane = overlap.Low[axis]; plane < overlap.High[axis]; plane++)
                {
                    var lowest = Math.Clamp(plane - (plane < seam + 2 ? 2 : 1), inner.Low[axis], inner.High[axis] - 1);
                    line[plane - closure.Low[axis]] = (lowest - inner.Low[axis]) * strides[axis];
                }
            }
        }
        return earliest;
    }
}
