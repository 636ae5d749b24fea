namespace CemFunctional.Numerics;

/// <summary>
/// Nested dissection of a lattice of pieces. The columns of U ride along as unknowns that are never eliminated.
/// </summary>
/// <param name="lattice">The shape of the whole lattice, which numbers the nodes. Columns of U are numbered after them.</param>
/// <param name="unknowns">The number of nodes and columns.</param>
/// <param name="shared">Where to find and leave the fronts that overlapping boxes have in common.</param>
internal sealed class Dissection(GridIndex lattice, int unknowns, SharedFronts? shared)
{
    // Leaves are banded, and in 3D a smaller one costs more in copying than it saves in work.
    private int LeafNodes => Math.Min(lattice.X, Math.Min(lattice.Y, lattice.Z)) <= 2 ? 100 : 300;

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
        if (shared is null || !cell.Recurs(pieces, lattice))
            return Divide(cell, pieces, arena, null, workers);
        return shared.Find(cell) ?? (shared.HasRoom
            ? shared.Keep(cell, Divide(cell, pieces, shared.Arena, shared.Arena, workers))
            : Divide(cell, pieces, arena, null, workers));
    }

    private Condensed Divide(Cell cell, Piece[] pieces, Arena arena, Arena? schurArena, Workers workers)
    {
        var cut = (shared is null ? null : cell.CutAtSeam(pieces) ?? cell.CutAtUpperEnd(pieces, lattice))
            ?? cell.CutInMiddle(pieces, LeafNodes);
        if (cut is not var (separator, halves))
            return Eliminate(cell, cell.Inner, pieces, [], arena, schurArena, workers);
        var children = new Condensed[2];
        workers.Fork(2, (half, share) => children[half] = Condense(halves[half], pieces, arena, share));
        return Eliminate(cell, separator, pieces, children, arena, schurArena, workers);
    }

    private Condensed Eliminate(
        Cell cell, Box pivots, Piece[] pieces, Condensed[] children, Arena arena, Arena? schurArena, Workers workers)
    {
        var layout = new FrontLayout(lattice, cell, pivots, pieces, banded: children.Length == 0);
        var front = new FrontAssembly(unknowns, layout.Pivots, layout.Rest, layout.First, arena);
        new PieceAssembly(lattice, pivots, cell.Closure, pieces).AddTo(front);
        return front.Eliminate(children, 0, schurArena, workers);
    }
}
