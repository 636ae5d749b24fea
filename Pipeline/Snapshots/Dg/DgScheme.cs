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

    public CemException? Refusal(Medium rock, Problem? problem)
    {
        if (rock.HasTies)
            return new("scheme", "The dg scheme cannot apply given transmissibilities. Use the two-point scheme.");
        if (rock.HasMultipliers)
        {
            return new("scheme",
                "The dg scheme cannot apply the medium's multipliers. Use Scheme.TwoPoint, or the medium WithoutMultipliers().");
        }

        var lacking = problem switch
        {
            { HasConvection: true } => "convection",
            { Wells.IsEmpty: false } or { Mobility: not 1 } => "wells",
            { GivenFixedCells.IsEmpty: false } => "fixed cells",
            _ => null,
        };
        return lacking is null
            ? null
            : new(FaultKind.BadInput, "scheme", name => $"The dg scheme has no {lacking}. Give {name("two-point")}.");
    }

    public TermSum Discretize(Problem problem, NodeLayout layout, Discretization parts)
    {
        var diffusion = parts.Part("diffusion", [layout, problem.Rock], () => new DgDiffusion(this, layout, problem.Rock));
        Term OnSide(Side side) => new SideSamples(problem, side) is var samples && samples.Kind == SideKind.Inflow
            ? DgSide.WithInflow(diffusion, samples, side)
            : new DgSide(diffusion, samples, side);
        var terms = parts.Sides(problem, diffusion, OnSide, () => Periodic(diffusion));
        if (problem.HasReaction)
            terms.Add(new DgReaction(parts.Reaction(problem, layout)));
        return new(diffusion, [.. terms]);
    }

    // The copies of a node take their mean, weighted by their volume terms, so that the stiffer rock decides.
    public double[] Conforming(Solution solution)
    {
        var (terms, nodes) = (solution.Snapshots.Offset.Terms, solution.Fine.Nodes);
        var (diffusion, u) = ((DgDiffusion)terms.Diffusion, solution.Values.ToArray());
        FarEdge[] penalties = [.. diffusion.Penalties, .. terms.Edges];
        if (nodes.Ranks.Any(penalties is not []))
        {
            var unjoined = NetworkAssembly.OfLattice(nodes, dimension: 2, (_, _, line) => line.Clear());
            var copies = new ConnectedComponents(nodes, unjoined.Plus(penalties));
            var (inverse, jumps) = (diffusion.Volumes().InverseDiagonal(Vectors.Zeros(u.Length)), JumpsAtNodes(solution));
            var sums = copies.Sum(node => (u[node] - jumps[node]) / inverse[node]);
            var weights = copies.Sum(node => 1 / inverse[node]);
            u = nodes.Combined(copies.Spread(piece => sums[piece] / weights[piece]), 1, jumps);
        }

        var dirichlet = Array.FindAll(terms.Others, term => term.IsDirichlet);
        foreach (var side in dirichlet)
        {
            for (var n = 0; n < side.Ground.Length; n++)
                u[side.Ground[n].Node] = side.Pressure(n);
        }

        return nodes.Impose(u, dirichlet.SelectMany(side => side.Ground).Select(edge => edge.Node));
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

    public double[][] Fluxes(Solution solution) => DgFluxes.Of(solution);

    public double[] ProductByCell(SnapshotSpace snapshots, Argument v, Argument w, int axis) =>
        new DgProducts(snapshots, v, w, axis).ByCell();

    private static PeriodicSides Periodic(DgDiffusion diffusion)
    {
        var (layout, grid) = (diffusion.Layout, diffusion.Medium.Grid);
        double[] Penalties(Side side)
        {
            var isOpen = grid.Subdomains.Beyond(side.Normal(), upper: true, wraps: true, layout.IsFree);
            double Penalty(GridIndex cell, int n) => !isOpen[n] || !layout.IsFree(cell) ? 0 : grid.Area(cell, side.Normal())
                * diffusion.Sigma(layout.Coarse.BlockOf(cell), layout.Coarse.BlockOf(cell).With(side.Normal(), 0), side);
            return [.. grid.Layer(side).ToArray().Select(Penalty)];
        }

        HalfFace Half(GridIndex cell, Side side) =>
            HalfFace.Of(diffusion.Medium, layout, cell, side, grid.Area(cell, side.Normal()) / 2);
        return new(layout, Half, Penalties);
    }

    // Each axis's jump at the nodes on its upper side.
    private static double[] JumpsAtNodes(Solution solution)
    {
        var (layout, grid) = (solution.Fine.Layout, solution.Fine.Medium.Grid);
        var jumps = Vectors.Zeros(layout.Nodes.Count);
        for (var axis = 0; axis < grid.Dimension; axis++)
        {
            var side = Sides.Of(axis, upper: true);
            foreach (var place in grid.Layer(side).IsEmpty ? default : side.LayerOf(Box.Of(layout.Nodes.Lattice)))
            {
                if (layout.NodeAt(place) is >= 0 and var node)
                    jumps[node] += solution.Snapshots.Problem.Boundary.Jumps[axis];
            }
        }

        return jumps;
    }

    // m√d, where m is 2 if some block is one cell thick.
    private static double LeastPenalty(Grid grid, IReadOnlyList<int> blocks) =>
        (blocks.Where((count, axis) => grid.Shape[axis] < 2 * count).Any() ? 2 : 1) * Math.Sqrt(grid.Dimension);

    private static CemException TooWeak(FormattableString message) =>
        new(FaultKind.WeakPenalty, "penalty", _ => Invariant(message));
}
