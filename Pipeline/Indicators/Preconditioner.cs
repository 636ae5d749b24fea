namespace CemFunctional;

/// <summary>A symmetric, positive function z = M(r) of the residual.</summary>
/// <param name="Recipe">How it was made.</param>
/// <param name="Apply">Gives z at the nodes for each of several steps of one model, in vectors that the caller owns.</param>
internal sealed record Preconditioner(Recipe Recipe, Func<Step[], double[][]> Apply)
{
    public static Preconditioner Sweep { get; } = new("sweep",
        steps => steps[0].Solution.Fine.Multigrid.Cycles(Array.ConvertAll(steps, step => step.Solution.ResidualValues)));

    public static Preconditioner From(Func<Step, Field, Field> function, string name)
    {
        double[] Checked(Step step)
        {
            // The step's own estimate may wait for this result, so the function sees a copy that would be estimated afresh.
            var seen = step.Krylov.Previous is null
                ? step
                : new(step.Earlier, step.Space, step.Solution, step.Marked, dofs: step.Dofs);
            var z = function(seen, step.Solution.Residual)
                ?? throw new CemException("enrichment", $"The preconditioner '{name}' gave null. Give a field.");
            CemException.Require(z.IsFinite, "enrichment",
                $"The preconditioner '{name}' gave a field that is not finite. Look for a division by zero.");
            return step.Solution.Fine.Layout.ToVector(z);
        }

        return new(new(name, function), steps => Array.ConvertAll(steps, Checked));
    }

    public bool Equals(Preconditioner? other) => Recipe == other?.Recipe;

    public override int GetHashCode() => Recipe.GetHashCode();

    public override string ToString() => Recipe.Description;
}
