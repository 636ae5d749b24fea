namespace CemFunctional;

/// <summary>
/// One Galerkin solution with its error indicators, which are computed when they are first asked for. It never changes, so any
/// number of strategies can go on from it.
/// </summary>
[TypeFormatterSource]
public sealed record Step
{
    // With one cycle, uniform marking takes twice as many steps.
    private const int SweptSteps = 3;

    private readonly Memo<NodeResiduals> nodes;
    private readonly Memo<double> bound;
    private readonly Memo<Field> sweptError;

    /// <param name="earlier">The figures of the steps before it.</param>
    /// <param name="space">The space.</param>
    /// <param name="solution">The solution in it.</param>
    /// <param name="marked">The nodes that were enriched.</param>
    /// <param name="continued">The state of conjugate gradients that led to it, if they did.</param>
    /// <param name="dofs">The space's independent functions, if they are known without a factorization.</param>
    internal Step(
        ImmutableArray<StepSummary> earlier, GalerkinSpace space, Solution solution, ImmutableArray<GridIndex> marked,
        KrylovState? continued = null, int? dofs = null)
    {
        Earlier = earlier;
        Space = space;
        Dofs = dofs ?? space.Dofs;
        Solution = solution;
        Marked = marked;
        DoubleRange.RequireFinite(solution.Energy);
        Krylov = new(this, continued?.Preconditioner ?? Preconditioner.Sweep, continued);

        // The nodes' indicators take patch solves, which the other bases exist to avoid.
        Measure = new(this, continued is null && space.Basis.HasPatches ? Estimator.Residual : Estimator.NextMove);
        nodes = Figure(MeasureNodes);
        sweptError = Figure(() =>
            Snapshots.WholeLayout.ToField(solution.Fine.Solve(solution.ResidualValues, reduction: 0, SweptSteps)));
        bound = Figure(() => BoundsOf([this])[0]);
    }

    /// <summary>The number of enrichments so far; 0 for the offline solution.</summary>
    public int Iteration => Earlier.Length;

    /// <summary>The figures of every step that led to this one, and then its own. They are a strategy's memory.</summary>
    public ImmutableArray<StepSummary> History => Earlier.Add(Summary);

    /// <summary>The number of functions kept as independent. It can fall when they nearly fill the fine space.</summary>
    public int Dofs { get; }

    /// <summary>E(u).</summary>
    public double Energy => Solution.Energy;

    /// <summary>
    /// The estimate √(Σδᵢ² + δ₀²)/E(u) of the relative energy error, where δ₀ is the dual norm of r on the default offline space.
    /// In conjugate gradients, and with a glued basis or none, it is the length of the next step over E(u), which is below the
    /// true error. With <see cref="CemFunctional.Indicator.Flow"/> it is proven: the <see cref="ErrorBound"/>, if that is finite.
    /// </summary>
    /// <exception cref="CemException">The penalty is too weak, or the energy is beyond the range of double precision.</exception>
    public double EstimatedError => Measure.Estimate.Value;

    /// <summary>A proven bound on the relative energy error; infinite if the error may exceed the energy.</summary>
    /// <exception cref="CemException">The penalty is too weak for a proof.</exception>
    public double ErrorBound => bound.Value;

    /// <summary>
    /// δᵢ for each of the <see cref="CoarseGrid.Nodes"/>. Unless the enrichment has chosen another
    /// <see cref="CemFunctional.Indicator"/>, it is √(rᵀA⁻¹r) on the blocks around the node.
    /// </summary>
    /// <inheritdoc cref="EstimatedError" path="/exception"/>
    public ImmutableArray<NodeIndicator> Indicators => Measure.Indicators.Value;

    /// <summary>The nodes that were enriched to reach this step; none at the start, or after a sweep.</summary>
    public ImmutableArray<GridIndex> Marked { get; }

    /// <summary>Whether the unfold that gave this step ends with it, at round-off or with nothing left to add.</summary>
    /// <remarks>If the unfold has not yet been asked for another step, this tries to make one.</remarks>
    public bool IsLast => Ending.Value;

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

    internal Estimator Estimator => Measure.Estimator;

    /// <summary>The conjugate gradients that led to it, or else those of the sweep that would begin at it.</summary>
    internal KrylovState Krylov { get; }

    internal Memo<bool> Ending { get; init; } = Memo.Of(false);

    internal NodeResiduals Nodes => nodes.Value;

    /// <summary>About A⁻¹r, by a few steps of the sweep.</summary>
    internal Field SweptError => sweptError.Value;

    private Measurement Measure { get; init; }

    /// <summary>δ of one node.</summary>
    /// <exception cref="CemException">There is no such node.</exception>
    public double Indicator(GridIndex node) => Indicators[Coarse.NodeNumber(node)].Value;

    /// <summary>χ·r, a node's share of the residual. The shares of all nodes sum to it.</summary>
    /// <exception cref="CemException">There is no such node.</exception>
    public Field LocalResidual(GridIndex node) => Auxiliary.Hat(node) * Solution.Residual;

    /// <summary>Whether both have equal spaces, solutions, marked nodes and histories, and would go on alike.</summary>
    public bool Equals(Step? other) => other is not null && Earlier.SequenceEqual(other.Earlier) && Solution == other.Solution
        && Space == other.Space && Marked.SequenceEqual(other.Marked) && Estimator == other.Estimator
        && Krylov.IsLike(other.Krylov);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Iteration, Space);

    /// <inheritdoc/>
    public override string ToString() => Space.Basis.HasExactLift
        ? $"{Summary}. The sides' data were lifted by a direct fine solve, so they leave no error. See Localization.WithLocalLift"
        : Summary.ToString();

    /// <summary>The same step with another indicator, if one is given.</summary>
    internal Step MeasuredBy(Indicator? indicator) =>
        indicator is null || indicator.Estimator == Estimator ? this : this with { Measure = new(this, indicator.Estimator) };

    /// <summary>B⁻¹(χ·r) on the blocks around a node.</summary>
    internal Field NeighbourhoodCorrection(GridIndex node) => nodes.Value.Corrections[Coarse.NodeNumber(node)];

    /// <summary>Bounds several steps of one model side by side, which is faster than asking each in turn.</summary>
    internal static void BoundTogether(Step[] steps)
    {
        steps = Array.FindAll(steps, step => !step.bound.IsKnown);
        var bounds = steps is [] ? [] : BoundsOf(steps);
        for (var n = 0; n < steps.Length; n++)
            steps[n].bound.Offer(bounds[n]);
    }

    /// <summary>A figure of this step. A cancellation stops the work on it, but does not forbid asking afterwards.</summary>
    internal Memo<T> Figure<T>(Func<T> compute)
    {
        var cancellation = Snapshots.Form.Resources.Cancellation;
        return new(() => cancellation.IsCancellationRequested ? Workers.Shielded(compute) : compute());
    }

    private static double[] BoundsOf(Step[] steps)
    {
        var done = steps[0].Snapshots.Form.Resources.Start("bound", 1);
        var bounds = ProvenBound.Of(Array.ConvertAll(steps, step => step.Solution));
        done();
        return bounds;
    }

    private NodeResiduals MeasureNodes()
    {
        var measured = NodeResiduals.Of(Auxiliary, Solution.Residual);
        DoubleRange.Require(Solution, error: Math.Sqrt(measured.SumOfSquares));
        return measured;
    }

    private sealed class Measurement(Step step, Estimator estimator)
    {
        public Estimator Estimator => estimator;

        public Memo<double> Estimate { get; } = step.Figure(() => estimator.Estimate(step));

        public Memo<ImmutableArray<NodeIndicator>> Indicators { get; } = step.Figure(() => estimator.Indicators(step));
    }
}
