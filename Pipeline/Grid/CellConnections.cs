using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>The two-point transmissibilities of this rank's cells. On a box they follow from κ, and are not stored.</summary>
internal sealed class CellConnections
{
    private readonly Medium medium;
    private readonly Grid grid;
    private readonly GridIndex shape;
    private readonly Transmissibilities? given;
    private readonly ImmutableArray<double>[] permeability;

    // For each axis, and along every axis, each cell's factor in 2·volume/width².
    private readonly double[][][] factors;
    private readonly Memo<ILookup<int, Link>> leaving;

    /// <param name="medium">The rock.</param>
    /// <param name="mobility">A factor on all of them.</param>
    /// <param name="given">Those that stand in place of the ones that follow from κ, if there are any.</param>
    public CellConnections(Medium medium, double mobility, Transmissibilities? given)
    {
        this.medium = medium.Local;
        this.given = given;
        grid = medium.Grid.Local;
        shape = grid.Shape;
        Mobility = mobility;
        permeability = [.. grid.Axes.Select(medium.Permeability)];
        double[] Factors(int axis, int along) =>
            [.. grid.Widths((Axis)along).Select(width => along == axis ? 2 * mobility / width : width)];
        factors = [.. permeability.Select((_, axis) => new[] { Factors(axis, 0), Factors(axis, 1), Factors(axis, 2) })];
        Links = Array.ConvertAll([.. given?.Links ?? []], link =>
            link with { Transmissibility = mobility * link.Transmissibility });
        leaving = new(() => Links.Where(link => link.Transmissibility > 0)
            .SelectMany(link => new[] { link, new(link.To, link.From, link.Transmissibility) })
            .ToLookup(link => shape.Number(link.From)));
    }

    public double Mobility { get; }

    /// <summary>The non-neighbour connections.</summary>
    public Link[] Links { get; }

    /// <summary>t = 2κ·volume/width², from a cell's centre to its faces across an axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Half(GridIndex cell, int axis)
    {
        var along = factors[axis];
        return permeability[axis][shape.Number(cell)] * along[0][cell.X] * (along[1][cell.Y] * along[2][cell.Z]);
    }

    /// <summary>From a cell on a side of the box to that side.</summary>
    public double ToSide(GridIndex cell, Side side) =>
        Mobility * given?.ToSides[(int)side][grid.Layer(side).Number(cell)] ?? Half(cell, side.Normal());

    /// <summary>T = M·t₁t₂/(t₁ + t₂), or M times a given transmissibility, from a cell to the next, which must exist.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ToNext(GridIndex cell, int axis) => Multiplier(cell, axis) * (given is null
        ? Vectors.InSeries(Half(cell, axis), Half(cell.Moved(axis, 1), axis))
        : Mobility * given.ToNext[axis][shape.Number(cell)]);

    /// <summary>The same for a whole line of cells along x, with zero where this rank has no next cell.</summary>
    public void ToNext(GridIndex line, int axis, Span<double> weights)
    {
        var first = shape.Number(line);
        var count = line[axis] + 1 == shape[axis] ? 0 : shape.X - (axis == 0 ? 1 : 0);
        weights[count..].Clear();
        if (count == 0)
            return;
        if (given is null)
        {
            using var temporary = Store.Temporary();
            Span<double> beyond = temporary.Zeros(count);
            WriteHalves(line, axis, weights[..count]);
            WriteHalves(line.Moved(axis, 1), axis, beyond);
            Vectors.InSeries(weights, beyond);
        }
        else
        {
            given.ToNext[axis].AsSpan(first, count).CopyTo(weights);
            Vectors.Scale(weights, Mobility);
        }

        if (medium.GivenMultipliers(axis) is { IsEmpty: false } multipliers)
            Vectors.Multiply(weights, multipliers.AsSpan(first, count), weights);
    }

    /// <summary>From each cell on one side of this rank's box to the cell beyond it. Both ranks get the same bits.</summary>
    /// <param name="side">The side.</param>
    /// <param name="wraps">Whether the whole grid's first cells follow its last.</param>
    public double[] Beyond(Side side, bool wraps = false)
    {
        var (axis, cells) = (side.Normal(), side.LayerOf(Box.Of(shape)));
        HalfCell At(GridIndex cell) => new(Half(cell, axis), Multiplier(cell, axis));
        var beyond = grid.Subdomains.Beyond(axis, side.IsUpper(), wraps, At);
        var weights = new double[beyond.Length];
        for (var n = 0; n < weights.Length; n++)
        {
            var (lower, upper) = side.IsUpper() ? (At(cells[n]), beyond[n]) : (beyond[n], At(cells[n]));
            weights[n] = beyond[n].Half == 0 ? 0 : lower.Multiplier * Vectors.InSeries(lower.Half, upper.Half);
        }

        return weights;
    }

    /// <summary>The links that carry flow from some cells. One between two of them comes twice.</summary>
    public IEnumerable<Link> LinksFrom(Box cells) =>
        Links is [] ? [] : cells.ToArray().SelectMany(cell => leaving.Value[shape.Number(cell)]);

    /// <summary>The network of all connections between the cells that are nodes.</summary>
    public Laplacian Laplacian(Numbering nodes)
    {
        Address AddressOf(GridIndex cell) => new(nodes.Ranks.Rank, nodes.At(shape.Number(cell)));
        var edges = new List<FarEdge>();
        void Add(Address from, Address to, double weight)
        {
            if (weight > 0 && from.Node >= 0 && to.Node >= 0)
                edges.Add(new(from, to, weight));
        }

        foreach (var (from, to, weight) in Links)
            Add(AddressOf(from), AddressOf(to), weight);
        for (var axis = 0; axis < grid.Dimension && grid.IsShared; axis++)
        {
            var side = Sides.Of(axis, upper: true);
            var (weights, beyond) = (Beyond(side), grid.Subdomains.Beyond(axis, upper: true, wraps: false, AddressOf));
            for (var n = 0; n < weights.Length; n++)
                Add(AddressOf(side.LayerOf(Box.Of(shape))[n]), beyond[n], weights[n]);
        }

        return NetworkAssembly.OfLattice(nodes, grid.Dimension, ToNext).Plus([.. edges]);
    }

    /// <summary>All of them written out, with further links.</summary>
    public Transmissibilities Written(IEnumerable<Link> further)
    {
        var toNext = Array.ConvertAll(permeability, _ => new double[grid.CellCount]);
        foreach (var line in Box.Of(shape).Lines())
        {
            for (var axis = 0; axis < toNext.Length; axis++)
                ToNext(line, axis, toNext[axis].AsSpan(shape.Number(line), shape.X));
        }

        double[] OfSide(Side side) => Array.ConvertAll(grid.Layer(side).ToArray(), cell => ToSide(cell, side));
        return new(toNext, [.. Links, .. further]) { ToSides = medium.HasSides ? Array.ConvertAll(Sides.Of(grid), OfSide) : [] };
    }

    private double Multiplier(GridIndex cell, int axis) =>
        medium.GivenMultipliers(axis) is { IsEmpty: false } multipliers ? multipliers[shape.Number(cell)] : 1;

    private void WriteHalves(GridIndex first, int axis, Span<double> halves)
    {
        var along = factors[axis];
        Vectors.Multiply(halves, permeability[axis].AsSpan(shape.Number(first), halves.Length), along[0].AsSpan(first.X));
        Vectors.Scale(halves, along[1][first.Y] * along[2][first.Z]);
    }

    // The multiplier is that of the cell's upper face.
    private readonly record struct HalfCell(double Half, double Multiplier);
}
