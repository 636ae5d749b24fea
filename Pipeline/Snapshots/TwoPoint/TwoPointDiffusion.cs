namespace CemFunctional;

/// <summary>Σ T·(u₁ − u₂)(w₁ − w₂) over the connections between free cells. It is a graph Laplacian as it stands.</summary>
internal sealed record TwoPointDiffusion : Diffusion
{
    public TwoPointDiffusion(NodeLayout layout, Medium medium, double mobility)
        : base(layout, medium, mobility) => Connections = new(medium, mobility, medium.Transmissibilities);

    /// <summary>Those of all active cells, the held ones too.</summary>
    public CellConnections Connections { get; }

    /// <summary>T from a cell to the next along an axis, or zero unless both are free.</summary>
    public double ToNext(GridIndex cell, int axis) =>
        Layout.IsFree(cell) && Layout.IsFree(cell.Moved(axis, 1)) ? Connections.ToNext(cell, axis) : 0;

    public override IEnumerable<Link> LinksFrom(Box cells) =>
        Connections.Links is []
            ? []
            : Connections.LinksFrom(cells).Where(link => Layout.IsFree(link.From) && Layout.IsFree(link.To));

    public override Block BlockAt(TermSum terms, GridIndex place, Store store) => new TwoPointBlock(this, terms, place, store);

    public override Face FaceBetween(Block own, Block? other, Side side, Store store)
    {
        double Weight(GridIndex cell) =>
            other is not null ? ToNext(cell, side.Normal()) : Layout.IsFree(cell) ? Connections.ToSide(cell, side) : 0;
        return TwoPointFace.OnSide(own, other, side, Array.ConvertAll(side.LayerOf(own.Cells).ToArray(), Weight), store);
    }

    public override void WriteResidual(double[] y, double[] u, double[] load) =>
        Laplacian.Apply<Scalar>(new(y), new(u), ground: null, new(load));

    public override double Energy(double[] v) => Laplacian.Energy(v);

    protected override Laplacian Assembled() => Connections.Laplacian(Layout.Nodes);
}
