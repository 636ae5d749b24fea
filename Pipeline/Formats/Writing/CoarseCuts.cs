namespace CemFunctional.Formats;

/// <summary>A coarse grid as the writers need it. Blocks and nodes are numbered from 0, x fastest.</summary>
internal sealed class CoarseCuts
{
    private readonly ImmutableArray<ImmutableArray<int>> cuts;

    /// <summary>For each of the grid's axes, the cell indices at which it is cut, from 0 to the count of cells.</summary>
    internal CoarseCuts(Grid grid, params IEnumerable<IEnumerable<int>> cuts)
    {
        ImmutableArray<ImmutableArray<int>> given = [.. cuts.Select(line => line.ToImmutableArray())];
        CemException.Require(
            given.Length == grid.Dimension && given.Zip(grid.Cells, Rises).All(rises => rises), "blocks",
            $"The cuts do not fit {grid}. Give for each axis indices that rise from 0 to its count of cells.");
        this.cuts = grid.Dimension == 3 ? given : given.Add([0, 1]);
        Blocks = GridIndex.From(axis => this.cuts[axis].Length - 1);
        Nodes = Blocks.Plus(new(1, 1, grid.Dimension - 2));
    }

    /// <summary>How many blocks lie along each axis.</summary>
    internal GridIndex Blocks { get; }

    /// <summary>How many nodes lie along each axis, those on the boundary included.</summary>
    internal GridIndex Nodes { get; }

    internal ImmutableArray<int> Along(Axis axis) => cuts[(int)axis];

    internal int BlockOf(GridIndex cell) => Blocks.Number(new(Interval(0, cell.X), Interval(1, cell.Y), Interval(2, cell.Z)));

    private int Interval(int axis, int cell)
    {
        var found = cuts[axis].BinarySearch(cell);
        return found >= 0 ? found : ~found - 1;
    }

    private static bool Rises(ImmutableArray<int> line, int cells) =>
        line is [0, .., var last] && last == cells && Enumerable.Range(1, line.Length - 1).All(at => line[at - 1] < line[at]);
}
