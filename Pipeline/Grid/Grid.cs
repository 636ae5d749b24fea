using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>A box of cells in two or three dimensions. Widths may vary along each axis.</summary>
/// <remarks>
/// A cell array is an array with one value a cell, x fastest, then y, then z. Along z, a 2D grid has one cell of width 1. If
/// several <see cref="Ranks"/> share the grid, a cell array covers this rank's cells alone.
/// </remarks>
public sealed partial record Grid
{
    /// <summary>The most cells that a grid may have, on each rank.</summary>
    public static int MaxCells => 200_000_000;

    // Products of three widths, and their ratios, must stay far inside the range of a double.
    private const double NarrowestCell = 1e-30, WidestCell = 1e30;

    // A point on the upper side of the box may lie this fraction beyond it, by round-off in its maker's sums.
    private const double SideSlack = 1e-12;

    // A 2D grid has a third axis of one cell and unit width, so that one code path serves both.
    private readonly ImmutableArray<ImmutableArray<double>> widths;
    private readonly ImmutableArray<ImmutableArray<double>> edges;

    private Grid(ImmutableArray<ImmutableArray<double>> given)
    {
        Dimension = given.Length;
        widths = Dimension == 3 ? given : given.Add([1.0]);
        edges = [.. widths.Select(RunningSums)];
        Shape = GridIndex.From(axis => widths[axis].Length);
        Subdomains = Subdomains.Whole(Shape);
        Held = Box.Of(Shape);
    }

    // One rank's box of a whole grid.
    private Grid(Grid whole, Subdomains subdomains)
    {
        var (low, high) = subdomains.Own;
        Dimension = whole.Dimension;
        widths = [.. whole.widths.Select((line, axis) => line[low[axis]..high[axis]])];
        edges = [.. whole.edges.Select((line, axis) => line[low[axis]..(high[axis] + 1)])];
        Shape = subdomains.Own.Shape;
        Subdomains = subdomains;
        Held = Box.Of(Shape);
        Origin = low;
    }

    /// <summary>2 or 3.</summary>
    public int Dimension { get; }

    /// <summary>The grid's two or three axes.</summary>
    public ImmutableArray<Axis> Axes => Dimension == 2 ? [Axis.X, Axis.Y] : [Axis.X, Axis.Y, Axis.Z];

    /// <summary>The number of cells along each axis.</summary>
    public ImmutableArray<int> Cells => [.. widths.Take(Dimension).Select(line => line.Length)];

    /// <summary>The extent of the box along each axis.</summary>
    public ImmutableArray<double> Size => [.. edges.Take(Dimension).Select(line => line[^1])];

    /// <summary>The length of a cell array: the number of cells, or of this rank's if the grid is shared.</summary>
    public int CellCount => Held.Shape.Count;

    internal GridIndex Shape { get; }

    /// <summary>Equal cells. Without a size they are square, and the longest side of the box is 1.</summary>
    /// <exception cref="CemException">A count or an extent is not positive, or there are too many cells.</exception>
    public static Grid Uniform(IReadOnlyList<int> cells, IReadOnlyList<double>? size = null)
    {
        ThrowIfNull(cells);
        return FromWidths(EqualWidths(cells, size, ranks: 1));
    }

    /// <summary>Cells of given widths: one list for each of x, y and, in 3D, z.</summary>
    /// <exception cref="CemException">A width is not positive and finite, or there are too many cells.</exception>
    public static Grid FromWidths(params IEnumerable<double>[] widths)
    {
        ThrowIfNull(widths);
        Array.ForEach(widths, line => ThrowIfNull(line, nameof(widths)));
        return Checked(widths, ranks: 1);
    }

    /// <summary>The widths of the cells along an axis.</summary>
    public ImmutableArray<double> Widths(Axis axis) => widths[(int)axis];

    /// <summary>The positions of the cell faces along an axis, from 0 to the size.</summary>
    public ImmutableArray<double> Edges(Axis axis) => edges[(int)axis];

    /// <summary>Where a cell stands in a cell array.</summary>
    /// <exception cref="CemException">The cell is outside the grid, or another rank holds it.</exception>
    public int Number(GridIndex cell) => Held.Holds(cell)
        ? Held.Number(cell)
        : throw new CemException("cell", $"Another rank holds {Name(Inside(cell))}, so it is in no cell array of this one.");

    /// <summary>The cell that stands at a place in a cell array.</summary>
    /// <exception cref="CemException">There is no such place.</exception>
    public GridIndex Cell(int number) => (uint)number < CellCount
        ? Held[number]
        : throw new CemException("cell", Invariant($"There is no cell number {number}. Choose one from 0 to {CellCount - 1}."));

    /// <summary>The centre of a cell.</summary>
    /// <exception cref="CemException">The cell is outside the grid.</exception>
    public Point Centre(GridIndex cell) => At(Inside(cell), new(0.5, 0.5, 0.5));

    /// <summary>The volume of a cell, or its area in 2D.</summary>
    /// <exception cref="CemException">The cell is outside the grid.</exception>
    public double Volume(GridIndex cell) => widths[0][Inside(cell).X] * widths[1][cell.Y] * widths[2][cell.Z];

    /// <summary>The grid with every cell split some ways along each axis.</summary>
    /// <exception cref="CemException">The factor is below 1, or gives too many cells.</exception>
    public Grid Refine(int ways)
    {
        RequireRefinable(ways);
        IEnumerable<double> Split(Axis axis) => Widths(axis).SelectMany(width => Enumerable.Repeat(width / ways, ways));
        var fine = Checked([.. Axes.Select(Split)], Communicator.Count);
        return fine.HeldAs(Subdomains.Mapped(fine.Shape, box => new(Times(box.Low, ways), Times(box.High, ways))));
    }

    /// <summary>A cell array on this grid, as one on <see cref="Refine"/>'s. Each part of a cell has the cell's value.</summary>
    /// <exception cref="CemException">There is not one value a cell, or the factor is out of range.</exception>
    public ImmutableArray<double> RefineValues(IEnumerable<double> values, int ways)
    {
        ThrowIfNull(values);
        var given = CellArray(values);
        RequireRefinable(ways);
        var split = Times(Held.Shape, ways);
        var refined = ImmutableArray.CreateBuilder<double>(split.Count);
        foreach (var (x, y, z) in Box.Of(split))
            refined.Add(given[Held.Shape.Number(new(x / ways, y / ways, z / ways))]);
        return refined.MoveToImmutable();
    }

    /// <summary>A function that is constant on each cell's face on a side, to give a <see cref="SideCondition"/>.</summary>
    /// <param name="side">The side.</param>
    /// <param name="values">One for each cell of the whole side, with the earlier of its axes fastest.</param>
    /// <exception cref="CemException">There is not one value for each of those cells.</exception>
    public Func<Point, double> OnSide(Side side, IEnumerable<double> values)
    {
        ThrowIfNull(values);
        double[] given = [.. values];
        var faces = Shape.With(side.Normal(), 1);
        Require(given.Length == faces.Count, "values",
            $"There are {given.Length} values for the {faces.Count} cells on {side.Name()}. Give one for each.");
        return point => given[faces.Number(CellAt(point).With(side.Normal(), 0))];
    }

    /// <summary>Whether both grids have the same widths, and this rank has the same cells of both.</summary>
    public bool Equals(Grid? other) =>
        other?.Dimension == Dimension && Held == other.Held && Axes.All(axis => Widths(axis).SequenceEqual(other.Widths(axis)));

    /// <inheritdoc/>
    public override int GetHashCode() => Shape.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() =>
        $"{string.Join('x', Cells)} cells over {string.Join('x', Size.Select(extent => Invariant($"{extent:G6}")))}";

    /// <summary>The point at given fractions of a cell's widths.</summary>
    internal Point At(GridIndex cell, Point fractions) => new(
        edges[0][cell.X] + fractions.X * widths[0][cell.X],
        edges[1][cell.Y] + fractions.Y * widths[1][cell.Y],
        Dimension == 2 ? 0 : edges[2][cell.Z] + fractions.Z * widths[2][cell.Z]);

    /// <summary>The cell that holds a point. On a face it is the upper one.</summary>
    /// <exception cref="CemException">The point lies outside the box.</exception>
    internal GridIndex CellAt(Point point) => GridIndex.From(axis =>
    {
        var farthest = axis < Dimension ? edges[axis][^1] * (1 + SideSlack) : 0;
        Require(point[axis] >= 0 && point[axis] <= farthest, "point",
            $"The point {point} lies outside the {this}. Choose one inside.");
        var found = edges[axis].BinarySearch(point[axis]);
        var edgeBelow = found >= 0 ? found : ~found - 1;
        return Math.Min(edgeBelow, Shape[axis] - 1);
    });

    /// <summary>A caller's values, if there is one for each cell.</summary>
    internal ImmutableArray<double> CellArray(IEnumerable<double> values)
    {
        var given = values.ToImmutableArray();
        Communicator.Together(() => Require(given.Length == CellCount, "values",
            $"There are {given.Length} values for {CellCount} cells. Give one a cell."));
        return given;
    }

    /// <summary>The cells of <see cref="Refine"/>'s grid that make up one of this grid's.</summary>
    internal GridIndex[] Parts(GridIndex cell, int ways)
    {
        RequireRefinable(ways);
        var corner = new GridIndex(ways * cell.X, ways * cell.Y, ways * cell.Z);
        return new Box(corner, corner.Plus(new(ways, ways, Dimension == 3 ? ways : 1))).ToArray();
    }

    internal double BoxVolume => edges[0][^1] * edges[1][^1] * edges[2][^1];

    /// <summary>The area of a cell's faces across an axis.</summary>
    internal double Area(GridIndex cell, int axis) => Volume(cell) / widths[axis][cell[axis]];

    internal void RequireRefinable(int ways)
    {
        Require(ways >= 1, "refine", $"Cells cannot be split {ways} ways. Give 1 or more.");
        RequireShape([.. Cells.Select(count => (long)count * ways)], Communicator.Count);
    }

    /// <summary>A cell as messages name it, which is how the command line and data files count.</summary>
    internal string Name(GridIndex cell) =>
        $"cell {string.Join(',', Axes.Select(axis => Invariant($"{cell.Plus(Origin)[(int)axis] + 1L}")))} (counting from 1)";

    internal static void RequireShape(IReadOnlyList<long> cells, int ranks = 1)
    {
        Require(cells.Count is 2 or 3 && cells.All(count => count > 0), "cells",
            $"A grid cannot have the shape {string.Join('x', cells)}. Give two or three positive counts.");
        var cure = ranks == 1
            ? ". Use a coarser grid or a part of it, or share it among ranks under mpiexec."
            : Invariant($" for each of {ranks} ranks. Start more.");
        Require(cells.Aggregate(1.0 / ranks, (product, count) => product * count) <= MaxCells && cells.Max() <= MaxCells, "cells",
            $"{string.Join('x', cells)} cells are over the limit of {MaxCells:N0}{cure}");
    }

    /// <summary>The widths of <see cref="Uniform"/>'s cells, for a grid that so many ranks will share.</summary>
    internal static IEnumerable<double>[] EqualWidths(IReadOnlyList<int> cells, IReadOnlyList<double>? size, int ranks)
    {
        RequireShape([.. cells.Select(count => (long)count)], ranks);
        Require(size is null || size.Count == cells.Count, "size",
            $"The size has {size?.Count} extents but the grid has {cells.Count} axes. Give one extent an axis.");
        double Width(int axis) => size is null ? 1.0 / cells.Max() : size[axis] / cells[axis];
        return [.. cells.Select((count, axis) => Enumerable.Repeat(Width(axis), count))];
    }

    private static Grid Checked(IEnumerable<double>[] widths, int ranks)
    {
        ImmutableArray<ImmutableArray<double>> lines = [.. widths.Select(line => line.ToImmutableArray())];
        RequireShape([.. lines.Select(line => (long)line.Length)], ranks);
        foreach (var width in lines.SelectMany(line => line))
        {
            if (width is not (>= NarrowestCell and <= WidestCell))
                throw new CemException("size", Invariant($"A cell is {width} wide. Give widths between 1e-30 and 1e30."));
        }
        return new Grid(lines);
    }

    private GridIndex Times(GridIndex place, int ways) => GridIndex.From(axis => (axis < Dimension ? ways : 1) * place[axis]);

    private GridIndex Inside(GridIndex cell) => Shape.Holds(cell)
        ? cell
        : throw new CemException("cell", $"There is no {Name(cell)} among {this}. Choose a cell inside the grid.");

    // Summed with compensation, so that equal widths add up to the size that was asked for.
    private static ImmutableArray<double> RunningSums(ImmutableArray<double> line)
    {
        var sums = ImmutableArray.CreateBuilder<double>(line.Length + 1);
        var sum = 0.0;
        var lost = 0.0;
        sums.Add(0);
        foreach (var width in line)
        {
            var next = sum + width;
            lost += sum >= width ? sum - next + width : width - next + sum;
            sum = next;
            sums.Add(sum + lost);
        }
        return sums.MoveToImmutable();
    }
}
