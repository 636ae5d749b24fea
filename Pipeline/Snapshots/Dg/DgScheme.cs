namespace CemFunctional;

/// <summary>
/// The symmetric interior penalty (SIPG) form on Q1 blocks:
/// a(v,w) = Σ_K ∫κ∇v·∇w + Σ_E (∫σ[v][w] − ∫{κ∇v·n}[w] − ∫{κ∇w·n}[v]).
/// </summary>
/// <param name="Penalty">γ in σ = γ·κ̄/(√d·hₙ).</param>
internal sealed record DgScheme(double Penalty) : IScheme
{
    public string Name => "dg";

    public IElement Element => Q1.Element;

    public bool ErrsLow => false;

    public bool HasFluxes => false;

    // In 2D more modes cost little, and halve the steps.
    public SweepTuning Tuning(Grid grid) => new(
        CellsInBlock: DefaultBlocks.IsSolid(grid) ? 480 : 400,
        Threshold: grid.Shape.Z == 1 ? 0.25 : 0.1,
        BytesPerUnknown: grid.Dimension == 2 ? 330 : 1050);

    public void RequireFit(Medium medium)
    {
        CemException.Require(!medium.HasTies, "scheme",
            $"The dg scheme cannot apply given transmissibilities. Use the two-point scheme.");
        CemException.Require(!medium.HasMultipliers, "scheme",
            $"The dg scheme cannot apply the medium's multipliers. Use Scheme.TwoPoint, or the medium WithoutMultipliers().");
    }

    public Block BlockAt(Medium medium, CoarseGrid coarse, GridIndex place, Store store) =>
        new DgBlock(medium, coarse, place, store);

    public Face FaceBetween(Block own, Block? other, Side side, Store store) =>
        new DgFace(own, other, side, FaceIntegrals.Of(own, other, side, Penalty, store));

    // Any γ above 2√d is coercive.
    public CemException? Weakness(Grid grid) => Penalty < 2 * Math.Sqrt(grid.Dimension)
        ? TooWeak($"The penalty {Penalty} is too weak to make the form coercive. Raise it; 4 is always enough.")
        : null;

    // The flux terms at a layer of cells take at most √(m√d/γ) of its energy and the penalty's, if it has m faces.
    public double Coercivity(CoarseGrid coarse)
    {
        var dimension = coarse.Grid.Dimension;
        var faces = Enumerable.Range(0, dimension).Any(axis => coarse.Thinnest(axis) == 1) ? 2 : 1;
        var least = faces * Math.Sqrt(dimension);
        if (Penalty <= least)
            throw TooWeak($"A penalty of {Penalty} allows no proven bound. Raise it above {least:G3}; 4 is always enough.");
        return 1 - Math.Sqrt(least / Penalty);
    }

    public double[] Velocity(Solution solution, int axis)
    {
        var form = solution.Snapshots.Form;
        var grid = form.Medium.Grid;
        var permeability = form.Medium.Permeability((Axis)axis);
        var widths = grid.Widths((Axis)axis);
        var rises = solution.AboveDatum.OnCells(block => form[block].Rises(solution.AboveDatum.On(block), axis));
        var velocity = rises;
        foreach (var cell in Box.Of(grid.Shape))
        {
            var number = grid.Shape.Number(cell);
            // Subtracted from zero, so that still fluid does not get −0.
            velocity[number] = 0 - rises[number] * permeability[number] / widths[cell[axis]];
        }
        return velocity;
    }

    public double[][] Fluxes(Solution solution) => throw new CemException("scheme",
        "The dg scheme has no fluxes that balance in each cell. Solve with Scheme.TwoPoint.");

    private static CemException TooWeak(FormattableString message) =>
        new(FaultKind.WeakPenalty, "penalty", _ => Invariant(message));
}
