namespace CemFunctional;

/// <summary>
/// The two-point flux approximation (TPFA). It has one unknown a cell, and
/// a(v,w) = Σ T·(v₁ − v₂)(w₁ − w₂) over the faces between cells, with like terms for the conditions.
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

    // They change no solution, and the usual ones leave the indicators affordable.
    public int[] BlocksWithoutModes(Grid grid) => DefaultBlocks.For(grid);

    public FineSystem SystemOf(Problem problem, CoarseGrid coarse, Workers workers) =>
        new TwoPointSystem(problem, coarse, workers);

    public CemException? Weakness(Grid grid) => null;

    public CemException? Unproven(Grid grid, IReadOnlyList<int> blocks) => null;

    public Func<GridIndex, double> Velocity(Solution solution, int axis) => FaceFluxes.Velocity(solution, axis);

    public double[][] Fluxes(Solution solution) => BalancedFluxes.Of(solution);

    public double[] ProductByCell(SnapshotSpace snapshots, Argument v, Argument w, int axis) =>
        TwoPointProducts.ByCell(snapshots, v, w, axis);
}
