namespace CemFunctional;

/// <summary>
/// The two-point flux approximation (TPFA). It has one unknown a cell, and
/// a(v,w) = Σ T·(v₁ − v₂)(w₁ − w₂) over the faces between cells and on Dirichlet sides.
/// </summary>
internal sealed record TwoPointScheme : IScheme, IElement
{
    public string Name => "two-point";

    public IElement Element => this;

    // Its flux is admissible, and its quadrature overstates that flux's energy.
    public bool ErrsLow => true;

    public bool HasFluxes => true;

    public int Planes => 1;

    public double Position(Grid grid, Axis axis, int plane) => grid.Edges(axis)[plane] + grid.Widths(axis)[plane] / 2;

    public double Shape(int plane, double fraction) => 1;

    public SweepTuning Tuning(Grid grid) => DefaultBlocks.IsSolid(grid)
        ? new(CellsInBlock: 480, Threshold: 0.05, BytesPerUnknown: 900)
        : new(CellsInBlock: 400, Threshold: 0.2, BytesPerUnknown: 460);

    public void RequireFit(Medium medium)
    {
    }

    public Block BlockAt(Medium medium, CoarseGrid coarse, GridIndex place, Store store) =>
        new TwoPointBlock(medium, coarse, place, store);

    public Face FaceBetween(Block own, Block? other, Side side, Store store) => TwoPointFace.Of(own, other, side, store);

    public CemException? Weakness(Grid grid) => null;

    // The faces between blocks only add to N.
    public double Coercivity(CoarseGrid coarse) => 1;

    public double[] Velocity(Solution solution, int axis) => FaceFluxes.Velocity(solution, axis);

    public double[][] Fluxes(Solution solution) => FaceFluxes.Balanced(solution);
}
