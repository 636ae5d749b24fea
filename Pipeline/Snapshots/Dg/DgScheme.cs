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

    // Each cut adds a plane of unknowns, and a face with terms of its own.
    public int[] BlocksWithoutModes(Grid grid) => [.. grid.Axes.Select(_ => 1)];

    public FineSystem SystemOf(Problem problem, CoarseGrid coarse, Workers workers)
    {
        CemException.Require(!problem.Medium.HasTies, "scheme",
            $"The dg scheme cannot apply given transmissibilities. Use the two-point scheme.");
        CemException.Require(!problem.Medium.HasMultipliers, "scheme",
            $"The dg scheme cannot apply the medium's multipliers. Use Scheme.TwoPoint, or the medium WithoutMultipliers().");
        if (problem.NeedsTwoPoint)
        {
            var lacking = problem.HasConvection ? "convection" : problem.Wells.IsEmpty ? "fixed cells" : "wells";
            throw new CemException(FaultKind.BadInput, "scheme",
                name => $"The dg scheme has no {lacking}. Give {name("two-point")}.");
        }

        return new DgSystem(this, problem, coarse, workers);
    }

    // Any γ above 2√d is coercive.
    public CemException? Weakness(Grid grid) => Penalty < 2 * Math.Sqrt(grid.Dimension)
        ? TooWeak($"The penalty {Penalty} is too weak to make the form coercive. Raise it; 4 is always enough.")
        : null;

    public CemException? Unproven(Grid grid, IReadOnlyList<int> blocks) =>
        LeastPenalty(grid, blocks) is var least && Penalty <= least
        ? TooWeak($"A penalty of {Penalty} allows no proven bound. Raise it above {least:G3}; 4 is always enough.")
        : null;

    /// <summary>The c with A ≥ c·L.</summary>
    /// <remarks>
    /// The flux terms at a layer of cells take at most √(m√d/γ) of its energy and the penalty's, if it has m faces. The
    /// trapezoidal rule overstates a mass matrix at most threefold along each axis.
    /// </remarks>
    public double Coercivity(Grid grid, IReadOnlyList<int> blocks) => Unproven(grid, blocks) is { } fault
        ? throw fault
        : (1 - Math.Sqrt(LeastPenalty(grid, blocks) / Penalty)) / Math.Pow(3, grid.Dimension - 1);

    public Func<GridIndex, double> Velocity(Solution solution, int axis)
    {
        var (medium, pressures) = (solution.Fine.Medium, solution.InCells);
        var (permeability, widths) = (medium.Permeability((Axis)axis), medium.Grid.Widths((Axis)axis));

        // Subtracted from zero, so that still fluid does not get −0.
        return cell => 0 - pressures.Rise(cell, axis) * permeability[medium.Grid.Shape.Number(cell)] / widths[cell[axis]];
    }

    public double[][] Fluxes(Solution solution) => throw new CemException("scheme",
        "The dg scheme has no fluxes that balance in each cell. Solve with Scheme.TwoPoint.");

    public double[] ProductByCell(SnapshotSpace snapshots, Argument v, Argument w, int axis) =>
        new DgProducts(snapshots, v, w, axis, Penalty).ByCell();

    // m√d, where m is 2 if some block is one cell thick.
    private static double LeastPenalty(Grid grid, IReadOnlyList<int> blocks) =>
        (blocks.Where((count, axis) => grid.Shape[axis] < 2 * count).Any() ? 2 : 1) * Math.Sqrt(grid.Dimension);

    private static CemException TooWeak(FormattableString message) =>
        new(FaultKind.WeakPenalty, "penalty", _ => Invariant(message));
}
