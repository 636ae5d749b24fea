namespace CemFunctional.Numerics;

/// <summary>
/// Factor times a stencil, added between the nodes from Rows on and those from Columns on.
/// If these differ, its mirror image is too.
/// </summary>
internal sealed record StencilTerm(Stencil Stencil, double Factor, GridIndex Rows, GridIndex Columns)
{
    private static readonly Stencil One = Stencil.OfDiagonal(new(1, 1, 1), [1]);

    /// <summary>Whether it may join nodes that are not neighbours.</summary>
    public bool HasLinks => Stencil == One || Stencil.Links is not [];

    /// <summary>One entry of a link between pieces, at any two nodes.</summary>
    public static StencilTerm Single(GridIndex row, GridIndex column, double value) => new(One, value, row, column);

    /// <summary>Every entry that is not zero, by the nodes of its row and its column.</summary>
    public IEnumerable<(GridIndex Row, GridIndex Column, double Value)> Entries()
    {
        var own = Stencil.Entries()
            .Select(entry => (Row: Rows.Plus(entry.Row), Column: Columns.Plus(entry.Column), Value: Factor * entry.Value));
        return Rows == Columns ? own : own.Concat(own.Select(entry => (entry.Column, entry.Row, entry.Value)));
    }
}

/// <summary>
/// One box of a lattice, with its share of a semi-definite matrix M and of a low-rank term UUᵀ. Pieces tile the lattice in a
/// tensor pattern. Apart from links, M joins neighbouring nodes, and reaches two planes across a seam between pieces. A vector
/// runs piece by piece.
/// </summary>
/// <param name="Place">Where the piece stands among the pieces.</param>
/// <param name="Nodes">Its nodes.</param>
/// <param name="Terms">The terms whose rows lie in it. Entries outside the lattice are ignored.</param>
internal sealed record Piece(GridIndex Place, Box Nodes, StencilTerm[] Terms)
{
    /// <summary>The columns of U that live on this piece.</summary>
    public double[][] Columns { get; init; } = [];

    /// <summary>The number of the first of them, among all columns of all pieces.</summary>
    public int FirstColumn { get; init; }

    /// <summary>
    /// M's null vectors are 1 on disjoint sets of nodes. For each node, the number of its set or −1; empty if all are −1.
    /// </summary>
    public int[] NullVectors { get; init; } = [];

    /// <summary>One node of each set is held at zero to make M definite. These are the ones in this piece.</summary>
    public int[] Pins { get; init; } = [];
}
