using System.Numerics;

namespace CemFunctional.Numerics;

/// <summary>A box of nodes to eliminate, inside the box that also holds the separators around it.</summary>
internal sealed record Cell(Box Inner, Box Closure)
{
    // A narrower cell costs less to eliminate again than the two further fronts do.
    private const int LeastToCutEnd = 10;

    /// <summary>Cuts near the middle of the longest axis; null if the cell is small enough to be a leaf.</summary>
    public Halves? CutInMiddle(Piece[] pieces, int leafNodes)
    {
        var shape = Inner.Shape;
        var axis = shape.Z >= Math.Max(shape.X, shape.Y) ? 2 : shape.Y >= shape.X ? 1 : 0;
        if (shape[axis] < 4 || Inner.Count <= leafNodes)
            return null;
        var middle = (Inner.Low[axis] + Inner.High[axis]) / 2;
        foreach (var plane in (ReadOnlySpan<int>)[middle, middle - 1, middle + 1])
        {
            if (plane + 1 < Inner.High[axis] && Separates(pieces, axis, plane))
                return Cut(axis, plane, plane + 1);
        }
        return Cut(axis, middle - 1, middle + 1);
    }

    /// <summary>
    /// Cuts beside the seam whose number has the most factors of two, so that overlapping boxes come to the same cells.
    /// </summary>
    public Halves? CutAtSeam(Piece[] pieces)
    {
        var (bestAxis, bestSeam, bestRank) = (0, 0, -1L);
        foreach (var piece in pieces)
        {
            for (var axis = 0; axis < 3; axis++)
            {
                var seam = piece.Nodes.Low[axis];
                var rank = ((long)Inner.Shape[axis] << 16) + (axis << 8) + BitOperations.TrailingZeroCount(piece.Place[axis]);
                if (rank > bestRank && seam - 2 > Inner.Low[axis] && seam + 1 < Inner.High[axis])
                    (bestAxis, bestSeam, bestRank) = (axis, seam, rank);
            }
        }
        return bestRank < 0 ? null
            : Separates(pieces, bestAxis, bestSeam - 2) ? Cut(bestAxis, bestSeam - 2, bestSeam - 1)
            : Cut(bestAxis, bestSeam - 1, bestSeam + 1);
    }

    /// <summary>
    /// Cuts off an upper end of the box where a seam would be cut, were the box to go on. What is left is then a cell of those
    /// larger boxes too. Null if the cell has no such end.
    /// </summary>
    public Halves? CutAtUpperEnd(Piece[] pieces, GridIndex lattice)
    {
        for (var axis = 0; axis < 3; axis++)
        {
            var end = Inner.High[axis];
            if (end == Closure.High[axis] && end < lattice[axis] && Inner.Shape[axis] >= LeastToCutEnd
                && Separates(pieces, axis, end - 2))
                return Cut(axis, end - 2, end - 1);
        }
        return null;
    }

    /// <summary>
    /// Whether other boxes come to this cell: it runs from seam to seam, and along some axis is clear of the box's own ends.
    /// </summary>
    public bool Recurs(Piece[] pieces, GridIndex lattice)
    {
        var clear = false;
        for (var axis = 0; axis < 3; axis++)
        {
            var (along, low, high) = (axis, Inner.Low[axis], Inner.High[axis]);
            if (!Array.Exists(pieces, piece => Math.Abs(piece.Nodes.Low[along] - low) <= 1)
                || !Array.Exists(pieces, piece => piece.Nodes.High[along] - high is >= 0 and <= 2))
            {
                return false;
            }
            clear |= high - low < lattice[axis]
                && (Closure.Low[axis] < low || low == 0) && (Closure.High[axis] > high || high == lattice[axis]);
        }
        return clear && Array.TrueForAll(pieces, piece => piece.Pins.Length == 0);
    }

    // One plane is enough, unless it lies at a seam, where M reaches across it.
    private static bool Separates(Piece[] pieces, int axis, int plane) =>
        !Array.Exists(pieces, piece => piece.Nodes.Low[axis] == plane || piece.Nodes.High[axis] == plane + 1);

    private Halves Cut(int axis, int low, int high) => new(Inner.Between(axis, low, high),
    [
        new(Inner.Between(axis, Inner.Low[axis], low), Closure.Between(axis, Closure.Low[axis], high)),
        new(Inner.Between(axis, high, Inner.High[axis]), Closure.Between(axis, low, Closure.High[axis])),
    ]);
}

/// <summary>A separator and the two cells that it parts.</summary>
internal sealed record Halves(Box Separator, Cell[] Cells);
