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

    public CemException? Refusal(Medium rock, Problem? problem) =>
        problem is { Boundary.IsPeriodic: true } && problem.GivenFixedCells.Any(each => each.IsHeld)
            ? new("fixed", "No cell can be held between periodic sides. Give each a conductance.")
            : null;

    public TermSum Discretize(Problem problem, NodeLayout layout, Discretization parts)
    {
        var (rock, mobility, fixedCells) = (problem.Rock, problem.Mobility, problem.GivenFixedCells);
        var diffusion = parts.Part("diffusion", [layout, rock, mobility], () => new TwoPointDiffusion(layout, rock, mobility));
        var cells = new CellTerms(problem, diffusion);
        var terms = parts.Sides(problem, diffusion, cells.OnSide, () => new PeriodicSides(
            layout, (cell, _) => HalfFace.Of(layout.NodeAt(cell)), side => diffusion.Connections.Beyond(side, wraps: true)));
        if (!fixedCells.IsEmpty)
        {
            var source = SourceLoad.InCells(layout, diffusion.Medium.Geometry, problem.GivenSource);
            terms.Add(parts.Part("fixed", [layout, fixedCells], () =>
                cells.Joined("set of fixed cells", fixedCells, isSink: true)));
            terms.Add(parts.Part("held", [diffusion, fixedCells], cells.BesideHeldCells));
            terms.Add(new(layout, "source") { HeldOutflows = cells.FromHeldCells((cell, _) => -source(cell)) });
        }

        if (problem.HasReaction)
        {
            double Taken(GridIndex cell, double pressure) =>
                problem.Reaction[diffusion.Medium.Grid.Number(cell)] * diffusion.Medium.Volume(cell) * pressure;
            terms.Add(parts.Reaction(problem, layout) with { HeldOutflows = cells.FromHeldCells(Taken) });
        }

        Term[] OfWells() => [.. new WellTerms(problem).Terms(cells, layout)];
        if (!problem.Wells.IsEmpty)
            terms.AddRange(parts.Part("wells", [diffusion, fixedCells, problem.Wells], OfWells));
        if (problem.Convection is { } fluxes)
            terms.Add(parts.Part("velocity", [layout, fluxes], () => new Upwind(layout, fluxes)).Bringing(problem));
        return new(diffusion, [.. terms]);
    }

    public CemException? Weakness(Grid grid) => null;

    public CemException? Unproven(Grid grid, IReadOnlyList<int> blocks) => null;

    public Func<GridIndex, double> Velocity(Solution solution, int axis) => FaceFluxes.Velocity(solution, axis);

    public double[][] Fluxes(Solution solution) => BalancedFluxes.Of(solution);

    public double[][] WellRates(Solution solution) => new WellTerms(solution.Snapshots.Problem).Rates(solution);

    public double[] ProductByCell(SnapshotSpace snapshots, Argument v, Argument w, int axis) =>
        TwoPointProducts.ByCell(snapshots, v, w, axis);
}
