using LanguageExt;

namespace CemFunctional;

/// <summary>Advances a step by preconditioned conjugate gradients, deflated by the space in which they began.</summary>
/// <remarks>
/// For a symmetric preconditioner, each iterate is the Galerkin solution in that space and all search directions so far. Two
/// functions stand for those: the sum of the corrections, and the last direction.
/// </remarks>
internal sealed class ConjugateGradients(Preconditioner preconditioner) : IAdvance
{
    // More loads than this side by side no longer share the caches.
    private const int LoadsAtOnce = 8;

    public Footprint Footprint => new(Layers: 0, FunctionsPerNode: 0, LoadsAtOnce, Estimator.NextMove);

    public ImmutableArray<Field> Functions(Step step, IReadOnlyList<GridIndex> nodes) =>
        [step.Snapshots.WholeLayout.ToField(preconditioner.Apply([step])[0])];

    public void RequireFit(Marking marking) => CemException.Require(marking.TakesAll, "marking",
        $"'{preconditioner}' works on the whole grid, so it cannot follow the marking '{marking}'. Leave the marking out.");

    /// <summary>u − αp, for the α that lowers the energy error most; none if that gains nothing.</summary>
    public Option<Step> Advance(Step step, Marking marking)
    {
        var state = step.Krylov.Preconditioner == preconditioner ? step.Krylov : new(step, preconditioner);
        var (history, along) = (step.History, state.Direction);
        if (along.Gain == 0)
            return Option<Step>.None;
        var done = step.Snapshots.Form.Resources.Start("galerkin", 1);
        var solution = step.Solution.Minus(along.Length, along.Vector);
        done();
        var added = state.Previous is null ? 1 : 2;
        var space = SpaceWith(state.Origin, added, along.Vector, solution.Values);
        return new Step(history, space, solution, marked: [], state, state.Origin.Dofs + added);
    }

    private static GalerkinSpace SpaceWith(KrylovOrigin origin, int count, double[] direction, double[] reached)
    {
        Field AsField(double[] vector) => origin.Space.Snapshots.WholeLayout.ToField(vector);
        Field Corrections() => AsField(origin.Space.Snapshots.Form.Fine.Nodes.Combined(origin.Start, -1, reached));
        return origin.Space.WithFunctionsLater(count, () =>
            count == 1 ? [AsField(direction)] : [Corrections(), AsField(direction)]);
    }
}
