using System.Runtime.InteropServices;

namespace CemFunctional;

/// <summary>The unknowns that a free cell touches, called nodes, and the way between their vectors and fields.</summary>
/// <remarks>
/// A cell is <i>free</i> if it is active and not held. Nodes are numbered through the lattice of all blocks' unknowns. A field
/// has every unknown, block by block.
/// </remarks>
internal sealed class NodeLayout
{
    private readonly bool[] isFree;

    // Along each axis: each cell's first plane of unknowns; and for each plane the cell that it is the first of, or −1.
    private readonly int[][] firstPlanes = new int[3][], cellsAbove = new int[3][];

    public NodeLayout(CoarseGrid coarse, bool[] isFree, Workers workers)
    {
        this.isFree = isFree;
        Coarse = coarse;
        for (var axis = 0; axis < 3; axis++)
        {
            var extraPlanes = coarse.CellUnknowns.Shape[axis] - 1;
            firstPlanes[axis] = new int[Coarse.Grid.Shape[axis]];
            cellsAbove[axis] = [.. Enumerable.Repeat(-1, coarse.Lattice[axis])];
            for (var cell = 0; cell < firstPlanes[axis].Length; cell++)
            {
                firstPlanes[axis][cell] = cell + extraPlanes * coarse.BlockOf(default(GridIndex).With(axis, cell))[axis];
                cellsAbove[axis][firstPlanes[axis][cell]] = cell;
            }
        }

        // A plane of unknowns between two ranks belongs to the upper.
        var (cells, extra) = (Coarse.Grid.Subdomains, coarse.Lattice.Minus(Coarse.Grid.Shape));
        var lattice = cells.Shape.Plus(extra);
        GridIndex OwnEnd(Box box) => GridIndex.From(axis => box.High[axis] == cells.Shape[axis] ? lattice[axis] : box.High[axis]);
        IsFull = cells.Ranks.All(!isFree.AsSpan().Contains(false));
        Nodes = new(
            held: cells.Mapped(lattice, box => box with { High = box.High.Plus(extra) }),
            owned: cells.Mapped(lattice, box => box with { High = OwnEnd(box) }),
            workers, IsFull ? null : MarkTouched);
    }

    public CoarseGrid Coarse { get; }

    public Numbering Nodes { get; }

    /// <summary>Threads that no cancellation stops, since a finished solution still gives its fields and cell arrays.</summary>
    public Workers Copiers => new(Nodes.Workers.Threads);

    /// <summary>Whether every cell is free, on all ranks.</summary>
    public bool IsFull { get; }

    /// <summary>Whether each of this rank's cells is free.</summary>
    public static bool[] FreeCells(Problem problem)
    {
        var (grid, held) = (problem.Grid.Local, problem.HeldPressures());
        var isFree = held.Count == 0 ? problem.Rock.Activity : [.. problem.Rock.Activity];
        foreach (var place in held.Keys)
        {
            if (place.Minus(grid.Origin) is var cell && grid.Shape.Holds(cell))
                isFree[grid.Shape.Number(cell)] = false;
        }

        return isFree;
    }

    public bool IsFree(GridIndex cell) => isFree[Coarse.Grid.Shape.Number(cell)];

    /// <summary>Whether each cell of a line along x is free, from one cell on.</summary>
    public ReadOnlySpan<bool> FreeIn(GridIndex first) =>
        isFree.AsSpan(Coarse.Grid.Shape.Number(first), Coarse.Grid.Shape.X - first.X);

    public bool HasCellsOf(NodeLayout other) => isFree.AsSpan().SequenceEqual(other.isFree);

    /// <summary>The place in the lattice of a cell's first unknown.</summary>
    public GridIndex FirstPlace(GridIndex cell) => new(firstPlanes[0][cell.X], firstPlanes[1][cell.Y], firstPlanes[2][cell.Z]);

    /// <summary>Each cell's first plane of unknowns along an axis.</summary>
    public ReadOnlySpan<int> FirstPlanes(int axis) => firstPlanes[axis];

    /// <summary>The cell that a plane is the first of, or −1 for a block's last plane or one before the first.</summary>
    public int CellAbove(int axis, int plane) => plane < 0 ? -1 : cellsAbove[axis][plane];

    /// <summary>The node at a place of the lattice, or −1.</summary>
    public int NodeAt(GridIndex place) => Nodes.At(Nodes.Lattice.Number(place));

    public GridIndex PlaceOf(int node) => Nodes.Lattice.Place(Nodes.PlaceOf(node));

    /// <exception cref="CemException">Several ranks share the grid, so that a field would have this one's part alone.</exception>
    public void RequireWhole() => Coarse.Grid.RequireWhole(Unshared.Fields);

    /// <summary>A vector as a field, on all blocks or on some.</summary>
    public Field ToField(double[] vector, CoarsePatch? support = null) => vector is []
        ? Field.Zero(Coarse)
        : Field.Build(support ?? Coarse.Whole, Copiers, (block, values) =>
        {
            var unknowns = Coarse.Unknowns(block);
            foreach (var line in unknowns.Lines())
                Nodes.Expand(vector, Nodes.Lattice.Number(line), values.Slice(unknowns.Number(line), unknowns.Shape.X));
        });

    /// <summary>A field's values at the nodes, in a vector that the caller owns.</summary>
    /// <exception cref="CemException">The field belongs to other blocks.</exception>
    public double[] ToVector(Field field)
    {
        RequireWhole();
        var blocks = Coarse.Whole.Common(field.Support);
        var vector = Vectors.Zeros(Nodes.Count);
        Copiers.For(blocks.Count, n =>
        {
            var unknowns = Coarse.Unknowns(blocks[n]);
            var values = field.On(blocks[n]).AsSpan();
            foreach (var line in unknowns.Lines())
                Nodes.Add(vector, Nodes.Lattice.Number(line), values.Slice(unknowns.Number(line), unknowns.Shape.X));
        });
        return vector;
    }

    /// <summary>A function of the cells, as a cell array.</summary>
    public ImmutableArray<double> OnCells(Func<GridIndex, double> value)
    {
        int[] All(int axis) => [.. Enumerable.Range(0, Coarse.Grid.Shape[axis])];
        return ImmutableCollectionsMarshal.AsImmutableArray(Tabulation.Of(value, All(0), All(1), All(2), Copiers));
    }

    /// <summary>Works on every line of cells along x, in parallel. Lines that share unknowns never run at once.</summary>
    /// <param name="work">It is given a box with the first cell of each of some lines.</param>
    /// <returns>The sum of its results, in a fixed order.</returns>
    public double ForLines(Func<Box, double> work)
    {
        const int linesAcross = 16;
        var all = Box.Of(Coarse.Grid.Shape).Lines();
        var bundles = Box.Of(GridIndex.From(axis => (all.High[axis] + linesAcross - 1) / linesAcross)).ToArray();
        var sum = 0.0;
        foreach (var parity in Box.Of(new(1, 2, 2)))
        {
            var apart = Array.FindAll(bundles, bundle => bundle.Parity == parity);
            sum += Vectors.Sum(Nodes.Workers.Map(apart.Length, n =>
            {
                var low = new GridIndex(0, linesAcross * apart[n].Y, linesAcross * apart[n].Z);
                return work(new Box(low, low.Shifted(linesAcross)).Meet(all));
            }));
        }
        return sum;
    }

    private void MarkTouched(GridIndex line, Span<bool> isTouched)
    {
        var steps = Coarse.CellUnknowns;
        var cuts = Coarse.Cuts(Axis.X);
        foreach (var step in steps.Lines())
        {
            var cell = new GridIndex(0, CellAbove(1, line.Y - step.Y), CellAbove(2, line.Z - step.Z));
            if (cell.Y < 0 || cell.Z < 0)
                continue;
            var isActive = FreeIn(cell);
            for (var block = 0; block + 1 < cuts.Length; block++)
            {
                for (var stepX = 0; stepX < steps.High.X; stepX++)
                    Masks.Or(isTouched[(firstPlanes[0][cuts[block]] + stepX)..], isActive[cuts[block]..cuts[block + 1]]);
            }
        }
    }
}
