namespace CemFunctional;

/// <summary>A way to estimate a step's relative energy error, and what a run may conclude from it.</summary>
/// <param name="Estimate">Gives the estimate.</param>
/// <param name="NeedsProof">Whether the estimate may lie far below the error, so that only the bound shows convergence.</param>
/// <param name="BoundRatio">The bound is seldom below this multiple of the estimate.</param>
/// <param name="Patience">The steps without a new smallest estimate that count as a stall.</param>
/// <param name="Iterations">The most steps.</param>
internal sealed record Estimator(Func<Step, double> Estimate, bool NeedsProof, double BoundRatio, int Patience, int Iterations)
{
    /// <summary>√(Σδᵢ² + δ₀²)/E(u), from the residual's dual norms around the nodes and on the default offline space.</summary>
    public static Estimator Residual { get; } = new(FromNodes, NeedsProof: false, BoundRatio: 0.25, Patience: 5, Iterations: 50)
    {
        LooksAhead = true,
        ByNode = step => [.. step.Indicators.Select(node => node.Value)],
    };

    /// <summary>The proven bound, with the energy of its flow shared among the nodes.</summary>
    public static Estimator Flow { get; } = Residual with
    {
        Estimate = step => double.IsFinite(step.ErrorBound) ? step.ErrorBound : ProvenBound.OfRough(step.Solution),
        Indicators = FromFlow,
        IsBound = true,
        BoundRatio = 1,
    };

    /// <summary>The length of the next step of conjugate gradients, over E(u). It is below the error.</summary>
    /// <remarks>It can pause for many steps while the error falls.</remarks>
    public static Estimator NextMove { get; } = new(FromMove, NeedsProof: true, BoundRatio: 2.6, Patience: 100, Iterations: 500)
    {
        // c allows for the worst case, and the bound seldom loses more than 2.8 by it. It is better taken a step late than twice.
        BoundSlack = step => Math.Min(2.8, 1 / Math.Sqrt(step.Solution.Fine.Coercivity)),
        Prepare = steps => KrylovState.FindDirections(Array.ConvertAll(steps, step => step.Krylov)),
    };

    /// <summary>What markings go by.</summary>
    public Func<Step, ImmutableArray<NodeIndicator>> Indicators { get; private init; } = step => step.Nodes.Indicators;

    /// <summary>Whether the estimate is the proven bound itself.</summary>
    public bool IsBound { get; private init; }

    /// <summary>For each coarse node, the part of the error around it; none if the estimate is not made of such parts.</summary>
    public Func<Step, ImmutableArray<double>> ByNode { get; private init; } = _ => [];

    /// <summary>
    /// Whether a step costs so much more than the sweep's that its readings are best checked by sweeping on from it.
    /// </summary>
    public bool LooksAhead { get; private init; }

    /// <summary>The factor by which the scheme is expected to widen the bound's usual ratio to the estimate.</summary>
    public Func<Step, double> BoundSlack { get; private init; } = _ => 1;

    /// <summary>Works on several steps of one model at once, where that is cheaper than estimating each in turn.</summary>
    public Action<Step[]> Prepare { get; private init; } = _ => { };

    // A start from zero has no energy, and an error of 1.
    private static double FromMove(Step step) =>
        Solution.Relative(step.Krylov.Direction.Gain, step.Energy > 0 ? step.Energy : step.Krylov.Direction.Gain);

    private static ImmutableArray<NodeIndicator> FromFlow(Step step)
    {
        var (fine, nodes, layout) = (step.Solution.Fine, step.Coarse.Nodes, step.Snapshots.WholeLayout);
        var energies = layout.ToField(step.Solution.Balancing.Energies(fine.Multigrid.Finest)[..fine.Nodes.Count]);
        return [.. step.Snapshots.Form.Resources.Map("indicators", nodes.Length,
            n => new NodeIndicator(nodes[n], Math.Sqrt(Math.Max(0, step.Auxiliary.HatDot(nodes[n], energies)))))];
    }

    private static double FromNodes(Step step)
    {
        var residual = step.Solution.Residual;
        var local = step.Nodes.SumOfSquares;

        // δ₀² sees the long-range error that a truncated basis leaves at high contrast, and that no neighbourhood can see.
        var longRange = step.Space.DefaultSpace?.Value.Span.Solve(residual).SquaredEnergy ?? 0;
        DoubleRange.RequireFinite(longRange);

        // A velocity that converges can amplify a residual without limit, and only a fine solve tells by how much.
        var amplified = step.Solution.Fine.Amplifies
            ? step.Snapshots.EnergyNorm(step.Snapshots.Form.Convected.Solve(residual))
            : 0;
        return Solution.Relative(Math.Max(Math.Sqrt(local + Math.Max(0, longRange)), amplified), step.Energy);
    }
}
