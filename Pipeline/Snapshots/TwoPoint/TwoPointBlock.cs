namespace CemFunctional;

/// <summary>A block whose volume terms are the transmissibilities and links between its own cells.</summary>
internal sealed class TwoPointBlock : Block
{
    // Each as it leaves one of its cells.
    private readonly Link[] links;

    public TwoPointBlock(TwoPointDiffusion diffusion, TermSum terms, GridIndex place, Store store)
        : base(terms, place)
    {
        var (stiffness, isOpen) = (new Stencil(Shape, store, Reach.Axes), terms.Layout.IsFree(Cells.Low));
        double[][] edges = [[], [], []];
        foreach (var axis in stiffness.Pattern.Axes)
        {
            var lowerCells = Cells.Between(axis, Cells.Low[axis], Cells.High[axis] - 1);
            var weights = edges[axis] = new double[Shape.Count];
            foreach (var cell in lowerCells)
                weights[FirstUnknown(cell)] = diffusion.ToNext(cell, axis);
            stiffness.AddEdges(axis, weights);
            isOpen &= weights.Length - weights.AsSpan().Count(0.0) == lowerCells.Count;
        }

        links = [.. terms.All.SelectMany(term => term.LinksFrom(Cells))];
        Complete(terms, links is [] ? stiffness : stiffness.AddLinks(InnerLinks()), isOpen ? null : edges, store);
    }

    public override Stencil Mass(CellValues integrals) => Stencil.OfDiagonal(Shape, integrals.Values);

    public override Face[] LinkFaces(Func<GridIndex, Block> blockOfCell, Store store) => links is [] ? [] :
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
}
