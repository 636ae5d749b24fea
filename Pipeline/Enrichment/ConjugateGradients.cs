using LanguageExt;

namespace CemFunctional;

/// <summary>The state of preconditioned conjugate gradients at one step, deflated by the space in which they began.</summary>
/// <remarks>
/// For a symmetric preconditioner, each iterate is the Galerkin solution in that space and all search directions so far. Two
/// functions stand for those: the sum of the corrections, and the last direction. The estimate is the energy norm of the next
/// correction, which is below the error however the preconditioner is scaled.
/// </remarks>
internal sealed record ConjugateGradients : Estimator
{
    // c allows for the worst case. The bound seldom loses more than this factor by it.
    private const double MostSlack = 2.8;

    private readonly Preconditioner preconditioner;
    private readonly Step step;
    private readonly Origin origin;
    private readonly SearchDirection? previous;
    private readonly Memo<SearchDirection> direction;

    /// <summary>Begins at a step.</summary>
    public ConjugateGradients(Preconditioner preconditioner, Step step)
        : this(preconditioner, step, new(step.Space, step.Dofs, step.Solution.Values), previous: null)
    {
        step.Solution.Fine.RequireSymmetry("Conjugate gradients, and so the sweep,",
            "Enrich a blended or truncated basis by nodes");
    }

    private ConjugateGradients(Preconditioner preconditioner, Step step, Origin origin, SearchDirection? previous)
    {
        this.preconditioner = preconditioner;
        this.step = step;
        this.origin = origin;
        this.previous = previous;
        direction = step.Figure(() => DirectionsOf([this])[0]);
    }

    /// <summary>The estimate can pause for many steps while the error falls.</summary>
    public static StoppingDefaults Usual { get; } = new(NeedsProof: true, LeastBoundRatio: 2.6, Patience: 100, Iterations: 500);

    // A start from zero has no energy, and an error of 1.
    public override double Estimate =>
        Solution.Relative(direction.Value.Gain, step.Energy > 0 ? step.Energy : direction.Value.Gain);

    public override StoppingDefaults Defaults => Usual;

    // The bound costs several steps, so it is better taken a step late than twice.
    public override double BoundSlack => Math.Min(MostSlack, 1 / Math.Sqrt(step.Solution.Fine.Coercivity));

    public override double LastMove => previous?.Gain ?? 0;

    /// <summary>The step's own state if it came from this preconditioner, and otherwise a fresh beginning.</summary>
    public static ConjugateGradients At(Step step, Preconditioner preconditioner) =>
        step.Estimator is ConjugateGradients own && own.preconditioner == preconditioner ? own : new(preconditioner, step);

    /// <summary>u − αp, for the α that lowers the energy error most; none if that gains nothing.</summary>
    public Option<Step> Next(ImmutableArray<StepSummary> history)
    {
        var along = direction.Value;
        if (along.Gain == 0)
            return Option<Step>.None;
        var done = step.Snapshots.Form.Resources.Start("galerkin", 1);
        var solution = origin.Space.WithFlows(step.Solution.Minus(along.Length, along.Vector));
        done();
        var added = previous is null ? 1 : 2;
        var space = origin.SpaceWith(added, along, solution);
        var next = new Step(history, space, origin.Dofs + added, solution, []);
        return next with { Estimator = new ConjugateGradients(preconditioner, next, origin, along) };
    }

    public override void Prepare(Step[] together)
    {
        if (direction.IsKnown)
            return;
        ConjugateGradients[] alike =
        [
            .. together.Select(other => other.Estimator).OfType<ConjugateGradients>()
                .Where(other => other.preconditioner == preconditioner),
        ];
        var directions = DirectionsOf(alike);
        for (var n = 0; n < alike.Length; n++)
            alike[n].direction.Offer(directions[n]);
    }

    // The corrections and the last direction are among the space's functions, which the step compares.
    public bool Equals(ConjugateGradients? other) =>
        preconditioner == other?.preconditioner && origin.Space == other.origin.Space;

    public override int GetHashCode() => preconditioner.GetHashCode();

    private static SearchDirection[] DirectionsOf(ConjugateGradients[] states)
    {
        var resources = states[0].step.Snapshots.Form.Resources;
        resources.Start("indicators", 1);
        var preconditioned = states[0].preconditioner.Apply(Array.ConvertAll(states, state => state.step));
        var done = resources.Start("galerkin", 1);
        var directions = new SearchDirection[states.Length];
        for (var n = 0; n < states.Length; n++)
            directions[n] =
                SearchDirection.Of(states[n].step.Solution, preconditioned[n], states[n].origin.Space, states[n].previous);
        done();
        return directions;
    }

    // Where the iteration began.
    private sealed record Origin(GalerkinSpace Space, int Dofs, double[] Start)
    {
        public GalerkinSpace SpaceWith(int count, SearchDirection last, Solution reached)
        {
            var (fine, direction, end) = (reached.Snapshots, last.Vector, reached.Values);
            Field AsField(double[] vector) => fine.WholeLayout.ToField(vector);
            Field Corrections() => AsField(fine.Form.Fine.Nodes.Combined(Start, -1, end));
            Field[] Functions() => count == 1 ? [AsField(direction)] : [Corrections(), AsField(direction)];
            return Space.WithFunctionsLater(count, Functions);
        }
    }
}
