namespace CemFunctional;

/// <summary>The transmissibilities of a logical box: one for each face between two cells, and links.</summary>
internal sealed class Transmissibilities
{
    private readonly Grid grid;
    private readonly double[][] toNext;

    // The links of each cell that carry flow, each as it leaves that cell.
    private readonly Dictionary<int, List<Link>> leaving = [];

    /// <param name="grid">The box.</param>
    /// <param name="toNext">
    /// For each axis, the transmissibility from each cell to the next, with zero in the last. It keeps these.
    /// </param>
    /// <param name="links">Sound links.</param>
    public Transmissibilities(Grid grid, double[][] toNext, ImmutableArray<Link> links)
    {
        this.grid = grid;
        this.toNext = toNext;
        Links = links;
        foreach (var (from, to, weight) in links.Where(link => link.Transmissibility > 0))
        {
            Leaving(from).Add(new(from, to, weight));
            Leaving(to).Add(new(to, from, weight));
        }
        Apparent = [.. Enumerable.Range(0, grid.Dimension).Select(ApparentAlong)];
    }

    public ImmutableArray<Link> Links { get; }

    /// <summary>For each axis, the κ with which each cell of the box would have its largest transmissibility along it.</summary>
    public double[][] Apparent { get; }

    /// <summary>For each side, the transmissibility to it from each of its cells; empty if the model has no such thing.</summary>
    public double[][] ToSides { get; init; } = [];

    public ReadOnlySpan<double> ToNext(int axis) => toNext[axis];

    public double ToSide(GridIndex cell, Side side) => ToSides[(int)side][side.LayerOf(Box.Of(grid.Shape)).Number(cell)];

    public Transmissibilities WithSides(double[][] toSides) => new(grid, toNext, Links) { ToSides = toSides };

    /// <summary>The links that carry flow from the cell with a number, if it has any.</summary>
    public List<Link>? From(int cell) => leaving.GetValueOrDefault(cell);

    /// <summary>The links that carry flow from some cells. One between two of them comes twice.</summary>
    public List<Link> From(Box cells)
    {
        var links = new List<Link>();
        foreach (var cell in cells)
        {
            if (leaving.TryGetValue(grid.Shape.Number(cell), out var own))
                links.AddRange(own);
        }
        return links;
    }

    /// <summary>The same with none larger than a permeability would make it.</summary>
    public Transmissibilities CappedAt(double largest)
    {
        double Capped(double tie, GridIndex cell, int axis) => Math.Min(tie, largest * Conductance(cell, axis));
        double[] Along(double[] ties, int axis) => [.. ties.Select((tie, cell) => Capped(tie, grid.Shape.Place(cell), axis))];
        var links = Links.Select(link => link with { Transmissibility = Capped(link.Transmissibility, link.From, AxisOf(link)) });
        return new(grid, [.. toNext.Select(Along)], [.. links]) { ToSides = SidesChanged(Capped) };
    }

    /// <summary>The same with none that leads to some cells.</summary>
    public Transmissibilities Without(ICollection<int> cells)
    {
        var kept = Array.ConvertAll(toNext, ties => (double[])ties.Clone());
        for (var axis = 0; axis < kept.Length; axis++)
        {
            foreach (var cell in cells)
            {
                kept[axis][cell] = 0;
                if (grid.Cell(cell)[axis] > 0)
                    kept[axis][cell - grid.Shape.Stride(axis)] = 0;
            }
        }

        var links = Links.RemoveAll(link => cells.Contains(grid.Number(link.From)) || cells.Contains(grid.Number(link.To)));
        return new(grid, kept, links) { ToSides = SidesChanged((tie, cell, _) => cells.Contains(grid.Number(cell)) ? 0 : tie) };
    }

    public bool Matches(Transmissibilities? other) => other is not null && Links.SequenceEqual(other.Links)
        && toNext.Index().All(axis => other.ToNext(axis.Index).SequenceEqual(axis.Item))
        && ToSides.SelectMany(ties => ties).SequenceEqual(other.ToSides.SelectMany(ties => ties));

    // A link across a fault runs sideways, whatever its throw.
    private static int AxisOf(Link link) => link.From.X != link.To.X ? 0 : link.From.Y != link.To.Y ? 1 : 2;

    // The change is given a transmissibility, its cell and its axis.
    private double[][] SidesChanged(Func<double, GridIndex, int, double> change) =>
    [
        .. ToSides.Select((ties, side) =>
            ties.Select((tie, n) => change(tie, ((Side)side).LayerOf(Box.Of(grid.Shape))[n], ((Side)side).Normal())).ToArray()),
    ];

    private List<Link> Leaving(GridIndex cell) =>
        System.Runtime.InteropServices.CollectionsMarshal.GetValueRefOrAddDefault(leaving, grid.Shape.Number(cell), out _) ??= [];

    // volume/width²: the transmissibility between two such cells of unit permeability.
    private double Conductance(GridIndex cell, int axis)
    {
        var width = grid.Widths((Axis)axis)[cell[axis]];
        return grid.Volume(cell) / width / width;
    }

    private double[] ApparentAlong(int axis)
    {
        var strongest = new double[grid.CellCount];
        var stride = grid.Shape.Stride(axis);
        for (var cell = 0; cell < strongest.Length; cell++)
            strongest[cell] = Math.Max(toNext[axis][cell], cell >= stride ? toNext[axis][cell - stride] : 0);
        foreach (var (cell, links) in leaving)
        {
            foreach (var link in links)
                strongest[cell] = Math.Max(strongest[cell], AxisOf(link) == axis ? link.Transmissibility : 0);
        }
        foreach (var cell in Box.Of(grid.Shape))
            strongest[grid.Shape.Number(cell)] /= Conductance(cell, axis);
        return strongest;
    }
}
