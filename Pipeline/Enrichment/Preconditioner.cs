using LanguageExt;

namespace CemFunctional;

/// <summary>A symmetric, positive function z = M(r) of the residual. It advances a step by conjugate gradients.</summary>
/// <param name="Recipe">How it was made.</param>
/// <param name="Apply">Gives z at the nodes for each of several steps of one model, in vectors that the caller owns.</param>
internal sealed record Preconditioner(Recipe Recipe, Func<Step[], double[][]> Apply) : IAdvance
{
    // More loads than this side by side no longer share the caches.
    private const int LoadsAtOnce = 8;

    public static Preconditioner Sweep { get; } = new("sweep",
        steps => steps[0].Solution.Fine.Multigrid.Cycles(Array.ConvertAll(steps, step => step.Solution.ResidualValues)));

    public Footprint Footprint => new(Layers: 0, FunctionsPerNode: 0, LoadsAtOnce, ConjugateGradients.Usual);

    public static Preconditioner From(Func<Step, Field, Field> function, string name)
    {
        double[] Checked(Step step)
        {
            var z = function(step, step.Solution.Residual)
                ?? throw new CemException("enrichment", $"The preconditioner '{name}' gave null. Give a field.");
            CemException.Require(z.IsFinite, "enrichment",
                $"The preconditioner '{name}' gave a field that is not finite. Look for a division by zero.");
            return step.Solution.Fine.Layout.ToVector(z);
        }

        return new(new(name, function), steps => Array.ConvertAll(steps, Checked));
    }

    public ImmutableArray<Field> Functions(Step step, IReadOnlyList<GridIndex> nodes) =>
        [step.Snapshots.WholeLayout.ToField(Apply([step])[0])];

    public Option<Step> Advance(Step step, Marking marking) => ConjugateGradients.At(step, this).Next(step.History);

    public void RequireFit(Marking marking) => CemException.Require(marking == Marking.Uniform, "marking",
        $"'{Recipe.Description}' works on the whole grid, so it cannot follow the marking '{marking}'. Leave the marking out.");

    public bool Equals(Preconditioner? other) => Recipe == other?.Recipe;

    public override int GetHashCode() => Recipe.GetHashCode();
}

internal sealed partial class GluedBasis
{
    // The nodes' indicators would take the patch solves that this basis exists to avoid.
    public override Estimator EstimatorOf(Step step) => new ConjugateGradients(Preconditioner.Sweep, step);
}

internal sealed partial class EmptyBasis
{
    public override Estimator EstimatorOf(Step step) => new ConjugateGradients(Preconditioner.Sweep, step);
}
