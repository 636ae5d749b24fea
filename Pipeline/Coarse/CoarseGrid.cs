using System.Runtime.CompilerServices;
using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>The grid's cells gathered into blocks. An axis of n cells in b blocks is cut at the cells ⌊i·n/b⌋.</summary>
/// <remarks>Blocks, and the coarse nodes at their corners, count from 0 and are listed with x fastest.</remarks>
[TypeFormatterSource]
public sealed partial record CoarseGrid
{
    // Along each axis, each block's first cell and its first plane of unknowns; and then the totals.
    private readonly int[][] cuts = new int[3][];
    private readonly int[][] firstPlanes = new int[3][];

    internal CoarseGrid(Grid grid, IReadOnlyList<int> counts, IElement element)
    {
        RequireFit(grid, counts);
        Grid = grid;
        Element = element;
        Shape = GridIndex.From(axis => axis < grid.Dimension ? counts[axis] : 1);
        Corners = Box.Of(GridIndex.From(axis => axis < grid.Dimension ? 2 : 1));
        CellUnknowns = Box.Of(GridIndex.From(axis => axis < grid.Dimension ? element.Planes : 1));
        for (var axis = 0; axis < 3; axis++)
        {
            cuts[axis] = Cuts(grid.Shape[axis], Shape[axis]);
            // Blocks share no unknowns, so each has this many planes more than cells.
            var extraPlanes = CellUnknowns.Shape[axis] - 1;
            firstPlanes[axis] = [.. cuts[axis].Select((cut, block) => cut + block * extraPlanes)];
        }
        NodeShape = Shape.Plus(Corners.Shape).Shifted(-1);
        Blocks = [.. Box.Of(Shape).ToArray()];
        Nodes = [.. Box.Of(NodeShape).ToArray()];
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

    internal IElement Element { get; }

    /// <summary>The steps from a block to the coarse nodes at its corners.</summary>
    internal Box Corners { get; }

    /// <summary>The steps from a cell's first unknown to all of its unknowns.</summary>
    internal Box CellUnknowns { get; }

    /// <summary>The shape of all blocks' unknowns, side by side.</summary>
    internal GridIndex Lattice => Pick(firstPlanes, Shape);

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
    public bool IsInner(GridIndex node) => Enumerable.Range(0, Grid.Dimension)
        .Where(axis => Shape[axis] > 1)
        .All(axis => node[axis] > 0 && node[axis] < Shape[axis]);

    /// <summary>ω, the blocks that touch a coarse node, and some layers of blocks around them.</summary>
    /// <exception cref="CemException">There is no such node, or the layers are negative.</exception>
    public CoarsePatch AroundNode(GridIndex node, int layers = 0)
    {
        RequireNode(node);
        return new CoarsePatch(this, Around(node)).Grown(layers);
    }

    /// <summary>A block, and some layers of blocks around it.</summary>
    /// <exception cref="CemException">There is no such block, or the layers are negative.</exception>
    public CoarsePatch AroundBlock(GridIndex block, int layers = 0)
    {
        RequireBlock(block);
        return new CoarsePatch(this, Box.At(block)).Grown(layers);
    }

    /// <summary>Whether both cut the same grid in the same way, with the same unknowns.</summary>
    public bool Equals(CoarseGrid? other) =>
        ReferenceEquals(this, other) || (Shape == other?.Shape && Element == other.Element && Grid == other.Grid);

    /// <inheritdoc/>
    public override int GetHashCode() => Shape.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => $"{string.Join('x', Counts)} blocks of {string.Join('x', Grid.Cells)} cells";

    /// <exception cref="CemException">The grid cannot be cut into that many blocks.</exception>
    internal static void RequireFit(Grid grid, IReadOnlyList<int> counts, string setting = "blocks", string pieces = "blocks")
    {
        bool Fits(int axis) => counts[axis] >= 1 && counts[axis] <= Math.Max(1, grid.Shape[axis]);
        var cells = string.Join('x', grid.Cells);
        var blocks = string.Join('x', counts);
        Require(counts.Count == grid.Dimension && Enumerable.Range(0, grid.Dimension).All(Fits), setting,
            $"{cells} cells cannot make {blocks} {pieces}. Give one count an axis, from 1 to the number of cells.");
    }

    internal int Number(GridIndex block)
    {
        RequireBlock(block);
        return Shape.Number(block);
    }

    internal int NodeNumber(GridIndex node)
    {
        RequireNode(node);
        return NodeShape.Number(node);
    }

    /// <summary>The blocks that touch a coarse node.</summary>
    internal Box Around(GridIndex node) => new Box(node.Shifted(-1), node.Shifted(1)).Meet(Whole.Box);

    internal Box Cells(GridIndex block) => new(Pick(cuts, block), Pick(cuts, block.Shifted(1)));

    /// <summary>The fewest cells that a block has along an axis.</summary>
    internal int Thinnest(int axis) => Grid.Shape[axis] / Shape[axis];

    /// <summary>The unknowns of some blocks, in the <see cref="Lattice"/>.</summary>
    internal Box Unknowns(Box blocks) => new(Pick(firstPlanes, blocks.Low), Pick(firstPlanes, blocks.High));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Box Unknowns(GridIndex block) => new(Pick(firstPlanes, block), Pick(firstPlanes, block.Shifted(1)));

    /// <summary>The last block i along each axis with ⌊i·n/b⌋ ≤ cell.</summary>
    internal GridIndex BlockOf(GridIndex cell) =>
        GridIndex.From(axis => (int)(((cell[axis] + 1L) * Shape[axis] - 1) / Grid.Shape[axis]));

    /// <summary>The position of one of a block's unknowns, numbered x fastest.</summary>
    internal Point Position(GridIndex block, int unknown)
    {
        var planes = Cells(block).Low.Plus(Unknowns(block).Shape.Place(unknown));
        return new(PlanePosition(0, planes.X), PlanePosition(1, planes.Y), PlanePosition(2, planes.Z));
    }

    /// <summary>Where a plane of unknowns lies, counted like the grid's cells.</summary>
    internal double PlanePosition(int axis, int plane) => axis < Grid.Dimension ? Element.Position(Grid, (Axis)axis, plane) : 0;

    /// <summary>The shape function of one of the <see cref="CellUnknowns"/>, at some fractions of the cell's widths.</summary>
    internal double ShapeFunction(GridIndex step, Point fractions)
    {
        var product = 1.0;
        for (var axis = 0; axis < Grid.Dimension; axis++)
            product *= Element.Shape(step[axis], fractions[axis]);
        return product;
    }

    /// <summary>Where the nth cut across an axis lies.</summary>
    internal double Edge(int axis, int cut) => Grid.Edges((Axis)axis)[cuts[axis][cut]];

    /// <summary>H: the width of the nth block along an axis.</summary>
    internal double Width(int axis, int block) => Edge(axis, block + 1) - Edge(axis, block);

    private static int[] Cuts(int cells, int blocks) =>
        [.. Enumerable.Range(0, blocks + 1).Select(block => (int)((long)block * cells / blocks))];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static GridIndex Pick(int[][] lines, GridIndex place) => new(lines[0][place.X], lines[1][place.Y], lines[2][place.Z]);

    private void RequireBlock(GridIndex block)
    {
        if (!Shape.Holds(block))
        {
            throw new CemException("block",
                $"There is no block {block} among {this}. Blocks run from {default(GridIndex)} to {Blocks[^1]}.");
        }
    }

    private void RequireNode(GridIndex node)
    {
        if (!NodeShape.Holds(node))
        {
            throw new CemException("node",
                $"There is no coarse node {node} among {this}. Nodes run from {default(GridIndex)} to {Nodes[^1]}.");
        }
    }
}
