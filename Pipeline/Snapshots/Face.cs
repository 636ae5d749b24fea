namespace CemFunctional;

/// <summary>A coarse face as one of its blocks sees it, with the terms that a scheme gives it.</summary>
internal abstract class Face(Block own, Block? other, Side side)
{
    public Block Own { get; } = own;

    /// <summary>The block beyond the face; none on a side of the box.</summary>
    public Block? Other { get; } = other;

    /// <summary>The side of its own block that the face is on. A face of links is on none, and this means nothing.</summary>
    public Side Side { get; } = side;

    /// <summary>Whether it is made of links, and so may lead to any block.</summary>
    public bool IsLinked { get; protected init; }

    /// <summary>This block's share of the face's matrix.</summary>
    public abstract StencilTerm[] Terms { get; }

    /// <summary>The pairs of parts that the face joins, with −1 for a side of the box.</summary>
    public abstract (int Own, int Other)[] Joins { get; }

    /// <summary>Its terms between different nodes, which the continuous functions feel too. One of weight zero is none.</summary>
    public virtual ReadOnlySpan<Connection> Connections => [];

    /// <summary>The copies of one node that it couples, if it lies between two blocks.</summary>
    public virtual IEnumerable<(int Own, int Other)> Copies => [];

    /// <summary>The same face, as the block beyond sees it.</summary>
    public abstract Face Mirrored();

    /// <summary>
    /// Adds the face's terms, against this block's shape functions, to y: a lane for each function's values on the two blocks.
    /// </summary>
    public abstract void Apply(ReadOnlySpan<ArraySegment<double>> here, ReadOnlySpan<ArraySegment<double>> there, Panel y);
}

/// <summary>The term weight·(own − other)², between an unknown of a face's own block and one beyond.</summary>
internal readonly record struct Connection(int Own, int Other, double Weight);
