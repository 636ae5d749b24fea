namespace CemFunctional;

/// <summary>Where conjugate gradients began: the space that deflates them, its dimension, and the first iterate.</summary>
internal sealed record KrylovOrigin(GalerkinSpace Space, int Dofs, double[] Start);

/// <summary>The state of preconditioned conjugate gradients at one step. The next direction is found on demand.</summary>
internal sealed class KrylovState
{
    private readonly Step step;
    private readonly Memo<SearchDirection> direction;

    /// <param name="step">The step.</param>
    /// <param name="preconditioner">The preconditioner.</param>
    /// <param name="earlier">The state that led to the step; none if they begin at it.</param>
    public KrylovState(Step step, Preconditioner preconditioner, KrylovState? earlier = null)
    {
        this.step = step;
        Preconditioner = preconditioner;
        Origin = earlier?.Origin ?? new(step.Space, step.Dofs, step.Solution.Values);
        Previous = earlier?.Direction;
        direction = step.Figure(() => DirectionsOf([this])[0]);
    }

    public Preconditioner Preconditioner { get; }

    public KrylovOrigin Origin { get; }

    /// <summary>The direction that led to the step.</summary>
    public SearchDirection? Previous { get; }

    public SearchDirection Direction => direction.Value;

    /// <summary>Finds the directions of several states of one model side by side.</summary>
    public static void FindDirections(KrylovState[] states)
    {
        while (Array.Find(states, state => !state.direction.IsKnown) is { } first)
        {
            var alike = Array.FindAll(states, state => !state.direction.IsKnown && state.Preconditioner == first.Preconditioner);
            foreach (var (state, found) in alike.Zip(DirectionsOf(alike)))
                state.direction.Offer(found);
        }
    }

    /// <summary>Whether both would go on alike from equal steps, whose spaces hold the last direction.</summary>
    public bool IsLike(KrylovState other) => Preconditioner == other.Preconditioner && Origin.Space == other.Origin.Space;

    private static SearchDirection[] DirectionsOf(KrylovState[] states)
    {
        var form = states[0].step.Snapshots.Form;
        form.Fine.RequireSymmetry("Conjugate gradients, and so the sweep,", "Enrich a blended or truncated basis by nodes");
        form.Resources.Start("indicators", 1);
        var preconditioned = states[0].Preconditioner.Apply(Array.ConvertAll(states, state => state.step));
        var done = form.Resources.Start("galerkin", 1);
        SearchDirection Of(KrylovState state, double[] z) =>
            SearchDirection.Of(state.step.Solution, z, state.Origin.Space, state.Previous);
        SearchDirection[] directions = [.. states.Zip(preconditioned, Of)];
        done();
        return directions;
    }
}
