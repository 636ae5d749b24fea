namespace CemFunctional;

/// <summary>
/// One Galerkin solution with its error indicators, which are computed when they are first asked for. It never changes, so any
/// number of strategies can go on from it.
/// </summary>
[TypeFormatterSource]
public sealed record Step
{
    private readonly Memo<NodeResiduals> nodes;
    private readonly Memo<Field> sweep;
    private readonly Memo<double> nodeEstimate, sweepEstimate, bound;

    internal Step(ImmutableArray<StepSummary> earlier, GalerkinSpace space, Solution solution, ImmutableArray<GridIndex> marked)
    {
        Earlier = earlier;
        Space = space;
        Solution = solution;
        Marked = marked;
        DoubleRange.RequireFinite(solution.Energy);
        nodes = Figure(MeasureNodes);
        sweep = Figure(() => SweepsOf([this])[0]);
        nodeEstimate = Figure(EstimateByNodes);
        sweepEstimate = Figure(EstimateBySweep);
        bound = Figure(() => BoundsOf([this])[0]);
    }

    /// <summary>The number of enrichments so far; 0 for the offline solution.</summary>
    public int Iteration => Earlier.Length;

    /// <summary>The figures of every step that led to this one, and then its own. They are a strategy's memory.</summary>
    public ImmutableArray<StepSummary> History => Earlier.Add(Summary);

    /// <summary>The number of functions kept as independent. It can fall when they nearly fill the fine space.</summary>
    public int Dofs => Space.Dofs;

    /// <summary>E(u).</summary>
    public double Energy => Solution.Energy;

    /// <summary>
    /// The estimate √(Σδᵢ² + δ₀²)/E(u) of the relative energy error, where δ₀ is the dual norm of r on the default offline space.
    /// After a sweep, and in a glued basis, it is √(r·z)/E(u) for the sweep z of r, which lies below the true error.
    /// </summary>
    /// <exception cref="CemException">The penalty is too weak, or the energy is beyond the range of double precision.</exception>
    public double EstimatedError => IsSwept ? SweepEstimate : nodeEstimate.Value;

    /// <summary>A proven bound on the relative energy error; infinite if the error may exceed the energy.</summary>
    /// <exception cref="CemException">The penalty is too weak for a proof.</exception>
    public double ErrorBound => bound.Value;

    /// <summary>δᵢ = √(rᵀA⁻¹r) on the blocks around each coarse node, in the order of <see cref="CoarseGrid.Nodes"/>.</summary>
    /// <inheritdoc cref="EstimatedError" path="/exception"/>
    public ImmutableArray<NodeIndicator> Indicators => nodes.Value.Indicators;

    /// <summary>The nodes that were enriched to reach this step; none at the start, or after a sweep.</summary>
    public ImmutableArray<GridIndex> Marked { get; }

    /// <summary>The pressure, the residual, and what follows from them.</summary>
    public Solution Solution { get; }

    /// <summary>The space that it was solved in.</summary>
    public GalerkinSpace Space { get; }

    /// <summary>The modes, with the patch solves and the hats.</summary>
    public AuxiliarySpace Auxiliary => Space.Auxiliary;

    /// <summary>The fine system, with the products and norms.</summary>
    public SnapshotSpace Snapshots => Space.Snapshots;

    /// <summary>The blocks, nodes and patches.</summary>
    public CoarseGrid Coarse => Snapshots.Coarse;

    internal ImmutableArray<StepSummary> Earlier { get; init; }

    internal StepSummary Summary => new(Iteration, Dofs, Energy, EstimatedError);

    /// <summary>Whether its estimate is the sweep's, on which no run may claim convergence.</summary>
    internal bool IsSwept => Space.Border.Count > 0 || Space.Basis.Localization.IsGlued;

    /// <summary>z, the sweep of the residual.</summary>
    internal Field Sweep => sweep.Value;

    internal double SweepEstimate => sweepEstimate.Value;

    /// <summary>δ of one node.</summary>
    /// <exception cref="CemException">There is no such node.</exception>
    public double Indicator(GridIndex node) => Indicators[Coarse.NodeNumber(node)].Value;

    /// <summary>χ·r, a node's share of the residual. The shares of all nodes sum to it.</summary>
    /// <exception cref="CemException">There is no such node.</exception>
    public Field LocalResidual(GridIndex node) => Auxiliary.Hat(node) * Solution.Residual;

    /// <summary>Whether both have equal spaces, solutions, marked nodes and histories.</summary>
    public bool Equals(Step? other) => other is not null && Earlier.SequenceEqual(other.Earlier) && Solution == other.Solution
        && Space == other.Space && Marked.SequenceEqual(other.Marked);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Iteration, Space);

    /// <inheritdoc/>
    public override string ToString() => Summary.ToString();

    /// <summary>B⁻¹(χ·r) on the blocks around a node.</summary>
    internal Field NeighbourhoodCorrection(GridIndex node) => nodes.Value.Corrections[Coarse.NodeNumber(node)];

    /// <summary>Sweeps several steps of one model side by side, which is faster than asking each in turn.</summary>
    internal static void SweepTogether(Step[] steps)
    {
        var sweeps = steps is [] ? [] : SweepsOf(steps);
        for (var n = 0; n < steps.Length; n++)
            steps[n].sweep.Offer(sweeps[n]);
    }

    /// <summary>The same for their bounds.</summary>
    internal static void BoundTogether(Step[] steps)
    {
        var bounds = steps is [] ? [] : BoundsOf(steps);
        for (var n = 0; n < steps.Length; n++)
            steps[n].bound.Offer(bounds[n]);
    }

    private static Field[] SweepsOf(Step[] steps)
    {
        var done = steps[0].Snapshots.Form.Resources.Start("indicators", 1);
        var sweeps = steps[0].Space.Tools.Sweep.Of(Array.ConvertAll(steps, step => step.Solution.Residual));
        done();
        return sweeps;
    }

    private static double[] BoundsOf(Step[] steps)
    {
        var done = steps[0].Snapshots.Form.Resources.Start("bound", 1);
        var bounds = steps[0].Space.Tools.Bound.Of(Array.ConvertAll(steps, step => step.Solution));
        done();
        return bounds;
    }

    private NodeResiduals MeasureNodes()
    {
        var measured = NodeResiduals.Of(Auxiliary, Solution.Residual);
        DoubleRange.Require(Solution, error: Math.Sqrt(measured.SumOfSquares));
        return measured;
    }

    private double EstimateBySweep()
    {
        var error = Math.Sqrt(Math.Abs(Snapshots.Form.Dots(Sweep, Solution.Residual)[0]));
        DoubleRange.Require(Solution, error);
        return Solution.Relative(error, Energy);
    }

    private double EstimateByNodes() => Solution.Relative(Math.Sqrt(nodes.Value.SumOfSquares + LongRangeSquare()), Energy);

    // δ₀² sees the long-range error that a truncated basis leaves at high contrast, and that no neighbourhood can see.
    private double LongRangeSquare()
    {
        if (Space.DefaultSpace is null)
            return 0;
        var square = Space.DefaultSpace.Value.Span.Solve(Solution.Residual).SquaredEnergy;
        DoubleRange.RequireFinite(square);
        return Math.Max(0, square);
    }

    // A finished step keeps its figures. So a cancellation stops the work on one, but does not forbid asking afterwards.
    private Memo<T> Figure<T>(Func<T> compute)
    {
        var cancellation = Snapshots.Form.Resources.Cancellation;
        return new(() => cancellation.IsCancellationRequested ? Workers.Shielded(compute) : compute());
    }
}
