using System.Numerics;

namespace CemFunctional.Numerics;

/// <summary>A box of nodes to eliminate, inside the box that also holds the separators around it.</summary>
internal sealed record Cell(Box Inner, Box Closure);

/// <summary>Nested dissection of a lattice of pieces. The columns of U ride along as unknowns that are never eliminated.</summary>
/// <param name="lattice">The shape of the whole lattice, which numbers the nodes. Columns of U are numbered after them.</param>
/// <param name="unknowns">The number of nodes and columns.</param>
/// <param name="shared">Where to find and leave the fronts that overlapping boxes have in common.</param>
internal sealed class Dissection(GridIndex lattice, int unknowns, SharedFronts? shared)
{
    public Condensed Condense(Box nodes, Piece[] pieces, Arena arena, Workers workers)
    {
        // A narrow band has no more fill than a dissection, and none of its copying.
        var (shape, cell) = (nodes.Shape, new Cell(nodes, nodes));
        var (longest, shortest) = (Math.Max(shape.X, Math.Max(shape.Y, shape.Z)), Math.Min(shape.X, Math.Min(shape.Y, shape.Z)));
        var middle = shape.X + shape.Y + shape.Z - longest - shortest;
        return shared is null && middle <= (shortest <= 2 ? 48 : 22)
            ? Eliminate(cell, nodes, pieces, [], arena, null, workers)
            : Divide(cell, pieces, arena, null, workers);
    }

    private Condensed Condense(Cell cell, Piece[] around, Arena arena, Workers workers)
    {
        var pieces = Array.FindAll(around, piece => piece.Nodes.Overlaps(cell.Closure));
        if (shared is null || !RecursInOtherBoxes(cell, pieces))
            return Divide(cell, pieces, arena, null, workers);
        return shared.Find(cell) ?? (shared.HasRoom
            ? shared.Keep(cell, Divide(cell, pieces, shared.Arena, shared.Arena, workers))
            : Divide(cell, pieces, arena, null, workers));
    }

    private Condensed Divide(Cell cell, Piece[] pieces, Arena arena, Arena? schurArena, Workers workers)
    {
        var (inner, closure) = cell;
        if ((SeamCut(inner, pieces) ?? MiddleCut(inner, pieces)) is not var (axis, low, high))
            return Eliminate(cell, inner, pieces, [], arena, schurArena, workers);
        Cell[] halves =
        [
            new(inner.Between(axis, inner.Low[axis], low), closure.Between(axis, closure.Low[axis], high)),
            new(inner.Between(axis, high, inner.High[axis]), closure.Between(axis, low, closure.High[axis])),
        ];
        var children = new Condensed[2];
        workers.Fork(2, (half, share) => children[half] = Condense(halves[half], pieces, arena, share));
        return Eliminate(cell, inner.Between(axis, low, high), pieces, children, arena, schurArena, workers);
    }

    private Condensed Eliminate(
        Cell cell, Box pivots, Piece[] pieces, Condensed[] children, Arena arena, Arena? schurArena, Workers workers)
    {
        var layout = new FrontLayout(lattice, cell, pivots, pieces, banded: children.Length == 0);
        var front = new FrontAssembly(unknowns, layout.Pivots, layout.Rest, layout.First, arena);
        new PieceAssembly(lattice, pivots, cell.Closure, pieces).AddTo(front);
        return front.Eliminate(children, 0, schurArena, workers);
    }

    // A cell recurs if it runs from seam to seam, and along some axis stays clear of the cuts that made the box.
    private bool RecursInOtherBoxes(Cell cell, Piece[] pieces)
    {
        var (inner, closure) = cell;
        var clear = false;
        for (var axis = 0; axis < 3; axis++)
        {
            if (!IsAtSeam(pieces, axis, inner.Low[axis], inner.High[axis]))
                return false;
            clear |= inner.Shape[axis] < lattice[axis]
                && (closure.Low[axis] < inner.Low[axis] || inner.Low[axis] == 0)
                && (closure.High[axis] > inner.High[axis] || inner.High[axis] == lattice[axis]);
        }
        return clear && Array.TrueForAll(pieces, piece => piece.Pins.Length == 0);
    }

    private static bool IsAtSeam(Piece[] pieces, int axis, int low, int high) =>
        Array.Exists(pieces, piece => Math.Abs(piece.Nodes.Low[axis] - low) <= 1)
        && Array.Exists(pieces, piece => piece.Nodes.High[axis] - high is >= 0 and <= 2);

    // Boxes that are to share fronts all cut at the seam whose number has the most factors of two.
    private (int Axis, int Low, int High)? SeamCut(Box inner, Piece[] pieces)
    {
        (int, int, int)? best = null;
        var bestRank = -1L;
        foreach (var piece in shared is null ? [] : pieces)
        {
            for (var axis = 0; axis < 3; axis++)
            {
                var seam = piece.Nodes.Low[axis];
                var rank = ((long)inner.Shape[axis] << 16) + (axis << 8) + BitOperations.TrailingZeroCount(piece.Place[axis]);
                if (rank > bestRank && seam - 2 > inner.Low[axis] && seam + 1 < inner.High[axis])
                    (best, bestRank) = (Separates(pieces, axis, seam - 2) ? (axis, seam - 2, seam - 1) : (axis, seam - 1, seam + 1), rank);
            }
        }
        return best;
    }

    private static (int Axis, int Low, int High)? MiddleCut(Box inner, Piece[] pieces)
    {
        var shape = inner.Shape;
        var axis = shape.Z >= Math.Max(shape.X, shape.Y) ? 2 : shape.Y >= shape.X ? 1 : 0;
        if (shape[axis] < 7 || inner.Count <= 100)
            return null;
        var middle = (inner.Low[axis] + inner.High[axis]) / 2;
        foreach (var plane in (ReadOnlySpan<int>)[middle, middle - 1, middle + 1])
        {
            if (Separates(pieces, axis, plane))
                return (axis, plane, plane + 1);
        }
        return (axis, middle - 1, middle + 1);
    }

    // One plane is enough, unless it lies at a seam, where M reaches across it.
    private static bool Separates(Piece[] pieces, int axis, int plane) =>
        !Array.Exists(pieces, piece => piece.Nodes.Low[axis] == plane || piece.Nodes.High[axis] == plane + 1);
}
