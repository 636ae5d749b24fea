namespace CemFunctional;

/// <summary>A block whose volume terms are the transmissibilities and links between its own cells.</summary>
internal sealed class TwoPointBlock : Block
{
    // Each as it leaves one of its cells.
    private readonly List<Link> links;

    public TwoPointBlock(TwoPointSystem fine, GridIndex place, double[] ground, Store store)
        : base(fine, place)
    {
        Stiffness = new(Shape, store, Reach.Axes);
        var isOpen = IsActive(0);
        foreach (var axis in Stiffness.Pattern.Axes)
        {
            var lowerCells = Cells.Between(axis, Cells.Low[axis], Cells.High[axis] - 1);
            var weights = new double[Shape.Count];
            foreach (var cell in lowerCells)
                weights[FirstUnknown(cell)] = fine.Across[axis].ToNext(cell);
            Stiffness.AddEdges(axis, weights);
            isOpen &= weights.Length - weights.AsSpan().Count(0.0) == lowerCells.Count;
        }
        links = Medium.Transmissibilities?.From(Cells) ?? [];
        if (links is not [])
            Stiffness.AddLinks(InnerLinks());
        var own = ground is [] ? [] : fine.Layout.ToField(ground, fine.Layout.Coarse.AroundBlock(place)).Values;
        Matrix = Vectors.AreZero(own)
            ? Stiffness
            : Stiffness.Plus([new(Stencil.OfDiagonal(Shape, own), 1, default, default)], default, store);
        Parts = isOpen ? Parts.Open(this) : Parts.Of(this, Joined(), IsActive);
    }

    public override Stencil Stiffness { get; }

    public override Stencil Matrix { get; }

    public override Parts Parts { get; }

    public override Stencil Mass(CellValues integrals) => Stencil.OfDiagonal(Shape, integrals.Values);

    public override Face[] LinkFaces(Func<GridIndex, Block> blockOfCell, Store store) =>
    [
        .. links.Where(link => !Cells.Holds(link.To))
            .GroupBy(link => blockOfCell(link.To))
            .Select(across => TwoPointFace.OfLinks(this, across.Key, across, store)),
    ];

    // Each end takes half of T·Σᵢ(χᵢ(a) − χᵢ(b))², which is at most 2T.
    public override void AddLinkWeights(Span<double> weights)
    {
        foreach (var (from, to, weight) in links)
        {
            var squaredDistance = Enumerable.Range(0, 3).Sum(axis => Math.Pow((double)(to[axis] - from[axis]) / Shape[axis], 2));
            weights[FirstUnknown(from)] += weight * Math.Min(1, squaredDistance);
        }
    }

    // From the neighbours on both sides, or on the one that the block has.
    public override CellValues Rises(ReadOnlySpan<double> values, int axis)
    {
        var rises = new double[values.Length];
        double Centre(GridIndex step) => Medium.Grid.Centre(Cells.Low.Plus(step))[axis];
        foreach (var step in Box.Of(Shape))
        {
            var before = step.With(axis, Math.Max(0, step[axis] - 1));
            var after = step.With(axis, Math.Min(Shape[axis] - 1, step[axis] + 1));
            if (before == after)
                continue;
            var slope = (values[Shape.Number(after)] - values[Shape.Number(before)]) / (Centre(after) - Centre(before));
            rises[Shape.Number(step)] = slope * Width(axis, Cells.Low[axis] + step[axis]);
        }
        return new(Shape, rises);
    }

    private StencilLink[] InnerLinks() =>
    [
        .. links.Where(link => Cells.Holds(link.To) && FirstUnknown(link.From) < FirstUnknown(link.To))
            .Select(link => new StencilLink(FirstUnknown(link.From), FirstUnknown(link.To), link.Transmissibility)),
    ];

    private bool IsActive(int unknown) => Medium.IsActive(Medium.Grid.Shape.Number(Cells[unknown]));

    private DisjointSets Joined()
    {
        var sets = new DisjointSets(Shape.Count);
        for (var band = 0; band < Stiffness.BandCount; band++)
        {
            var entries = Stiffness.Band(band);
            for (var cell = 0; cell < entries.Length; cell++)
            {
                if (entries[cell] != 0)
                    sets.Join(cell, cell + Stiffness.Offset(band));
            }
        }
        foreach (var link in Stiffness.Links)
            sets.Join(link.Node, link.Other);
        return sets;
    }
}
