namespace CemFunctional;

/// <summary>√(Σδᵢ² + δ₀²)/E(u), from the residual's dual norms around the nodes and on the default offline space.</summary>
internal sealed record ResidualEstimator : Estimator
{
    private readonly Step step;
    private readonly Memo<double> estimate;

    public ResidualEstimator(Step step)
    {
        this.step = step;
        estimate = step.Figure(() =>
            Solution.Relative(Math.Max(Math.Sqrt(step.Nodes.SumOfSquares + LongRangeSquare()), AmplifiedError()), step.Energy));
    }

    public static StoppingDefaults Usual { get; } = new(NeedsProof: false, LeastBoundRatio: 0.25, Patience: 5, Iterations: 50);

    public override double Estimate => estimate.Value;

    public override ImmutableArray<double> ByNode => [.. step.Indicators.Select(node => node.Value)];

    public override StoppingDefaults Defaults => Usual;

    // It has no state beyond its step.
    public bool Equals(ResidualEstimator? other) => other is not null;

    public override int GetHashCode() => 0;

    // A velocity that converges can amplify a residual without limit, and only a fine solve tells by how much.
    private double AmplifiedError() => step.Solution.Fine.Convection is { Converges: true }
        ? step.Snapshots.EnergyNorm(step.Snapshots.Form.Convected.Solve(step.Solution.Residual))
        : 0;

    // δ₀² sees the long-range error that a truncated basis leaves at high contrast, and that no neighbourhood can see.
    private double LongRangeSquare()
    {
        if (step.Space.DefaultSpace is null)
            return 0;
        var square = step.Space.DefaultSpace.Value.Span.Solve(step.Solution.Residual).SquaredEnergy;
        DoubleRange.RequireFinite(square);
        return Math.Max(0, square);
    }
}
