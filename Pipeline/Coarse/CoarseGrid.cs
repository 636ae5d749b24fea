using System.Runtime.CompilerServices;
using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>The grid's cells gathered into blocks. An axis of n cells in b blocks is cut at the cells ⌊i·n/b⌋.</summary>
/// <remarks>Blocks, and the coarse nodes at their corners, count from 0 and are listed with x fastest.</remarks>
public sealed record CoarseGrid
{
    private readonly int[][] cuts = new int[3][];

    // Each block has its own nodes, so n cells in b blocks have n + b planes of nodes. These are each block's first.
    private readonly int[][] starts = new int[3][];

    internal CoarseGrid(Grid grid, IReadOnlyList<int> counts)
    {
        var (cells, blocks) = (string.Join('x', grid.Cells), string.Join('x', counts));
        Require(counts.Count == grid.Dimension && Enumerable.Range(0, counts.Count).All(axis => counts[axis] >= 1
            && counts[axis] <= grid.Shape[axis]), "blocks",
            $"{cells} cells cannot make {blocks} blocks. Give one count an axis, from 1 to the number of cells.");
        (Grid, Shape) = (grid, GridIndex.From(axis => axis < counts.Count ? counts[axis] : 1));
        for (var axis = 0; axis < 3; axis++)
        {
            (cuts[axis], starts[axis]) = (new int[Shape[axis] + 1], new int[Shape[axis] + 1]);
            for (var block = 0; block <= Shape[axis]; block++)
            {
                cuts[axis][block] = (int)((long)block * grid.Shape[axis] / Shape[axis]);
                starts[axis][block] = cuts[axis][block] + (axis < grid.Dimension ? block : 0);
            }
        }
        Corners = Box.Of(new(2, 2, grid.Dimension - 1));
        NodeShape = Shape.Plus(Corners.High).Shifted(-1);
        (Blocks, Nodes) = ([.. Box.Of(Shape).ToArray()], [.. Box.Of(NodeShape).ToArray()]);
        Whole = new(this, Box.Of(Shape));
    }

    /// <summary>The fine grid.</summary>
    public Grid Grid { get; }

    /// <summary>The number of blocks along each axis.</summary>
    public ImmutableArray<int> Counts => [.. Grid.Axes.Select(axis => Shape[(int)axis])];

    /// <summary>Every block.</summary>
    public ImmutableArray<GridIndex> Blocks { get; }

    /// <summary>Every coarse node, those on the sides too.</summary>
    public ImmutableArray<GridIndex> Nodes { get; }

    /// <summary>The patch of all blocks.</summary>
    public CoarsePatch Whole { get; }

    internal GridIndex Shape { get; }

    internal GridIndex NodeShape { get; }

    /// <summary>The steps from a block or a cell to its corners.</summary>
    internal Box Corners { get; }

    /// <summary>The shape of all blocks' fine nodes, side by side.</summary>
    internal GridIndex Lattice => new(starts[0][^1], starts[1][^1], starts[2][^1]);

    /// <summary>The first cell of each block along an axis, and then the number of cells. In 2D, z has one of each.</summary>
    public ImmutableArray<int> Cuts(Axis axis) => [.. cuts[(int)axis]];

    /// <summary>Where a coarse node lies.</summary>
    /// <exception cref="CemException">There is no such node.</exception>
    public Point Position(GridIndex node)
    {
        RequireNode(node);
        return new(Edge(0, node.X), Edge(1, node.Y), Edge(2, node.Z));
    }

    /// <summary>Whether a coarse node lies on no side. An axis with a single block does not count.</summary>
    public bool IsInner(GridIndex node) =>
        Enumerable.Range(0, Grid.Dimension).All(axis => Shape[axis] == 1 || (node[axis] > 0 && node[axis] < Shape[axis]));

    /// <summary>ω, the blocks that touch a coarse node, and some layers of blocks around them.</summary>
    /// <exception cref="CemException">There is no such node, or the layers are negative.</exception>
    public CoarsePatch AroundNode(GridIndex node, int layers = 0)
    {
        RequireNode(node);
        return new CoarsePatch(this, Around(node)).Grown(layers);
    }

    /// <summary>A block, and some layers of blocks around it.</summary>
    /// <exception cref="CemException">There is no such block, or the layers are negative.</exception>
    public CoarsePatch AroundBlock(GridIndex block, int layers = 0) =>
        new CoarsePatch(this, Box.At(Shape.Place(Number(block)))).Grown(layers);

    /// <summary>Whether both cut the same grid in the same way.</summary>
    public bool Equals(CoarseGrid? other) => ReferenceEquals(this, other) || (Shape == other?.Shape && Grid == other.Grid);

    /// <inheritdoc/>
    public override int GetHashCode() => Shape.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => $"{string.Join('x', Counts)} blocks of {string.Join('x', Grid.Cells)} cells";

    internal int Number(GridIndex block) => Shape.Holds(block)
        ? Shape.Number(block)
        : throw new CemException("block",
            $"There is no block {block} among {this}. Blocks run from {default(GridIndex)} to {Blocks[^1]}.");

    internal int NodeNumber(GridIndex node)
    {
        RequireNode(node);
        return NodeShape.Number(node);
    }

    /// <summary>The blocks that touch a coarse node.</summary>
    internal Box Around(GridIndex node) => new Box(node.Shifted(-1), node.Shifted(1)).Meet(Whole.Box);

    internal Box Cells(GridIndex block) => new(Pick(cuts, block), Pick(cuts, block.Shifted(1)));

    /// <summary>The fine nodes of some blocks, in the <see cref="Lattice"/>.</summary>
    internal Box FineNodes(Box blocks) => new(Pick(starts, blocks.Low), Pick(starts, blocks.High));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Box FineNodes(GridIndex block) => new(Pick(starts, block), Pick(starts, block.Shifted(1)));

    internal GridIndex BlockOf(GridIndex cell) =>
        GridIndex.From(axis => (int)(((cell[axis] + 1L) * Shape[axis] - 1) / Grid.Shape[axis]));

    /// <summary>The position of one of a block's fine nodes, numbered x fastest.</summary>
    internal Point FinePosition(GridIndex block, int fineNode)
    {
        var corner = Cells(block).Low.Plus(FineNodes(block).Shape.Place(fineNode));
        return new(Grid.Edges(Axis.X)[corner.X], Grid.Edges(Axis.Y)[corner.Y], Grid.Edges(Axis.Z)[corner.Z]);
    }

    /// <summary>Where the nth cut across an axis lies.</summary>
    internal double Edge(int axis, int cut) => Grid.Edges((Axis)axis)[cuts[axis][cut]];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static GridIndex Pick(int[][] lines, GridIndex place) => new(lines[0][place.X], lines[1][place.Y], lines[2][place.Z]);

    private void RequireNode(GridIndex node)
    {
        if (!NodeShape.Holds(node))
        {
            throw new CemException("node",
                $"There is no coarse node {node} among {this}. Nodes run from {default(GridIndex)} to {Nodes[^1]}.");
        }
    }
}
