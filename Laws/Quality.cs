namespace CemFunctional.Laws;

/// <summary>The claims that a strategy is good.</summary>
internal static class Quality
{
    public static void Contracts(this Trial trial, double factor)
    {
        trial.RequireSymmetry();
        double[] errors = [.. trial.Steps.Select(trial.Error)];
        for (var k = 1; k < errors.Length; k++)
        {
            trial.Require(errors[k] <= factor * errors[k - 1] || !trial.IsClear(errors[k]),
                $"step {k} multiplies the error by {errors[k] / errors[k - 1]:G6}, which is more than {factor}.");
        }
        trial.Require(errors.Length > trial.Strategy.Steps || !trial.IsClear(errors[^1]),
            $"it adds nothing after step {errors.Length - 1}, at a relative error of {errors[^1] / trial.Reference.Energy:G3}.");
    }

    public static void Reaches(this Trial trial, double tolerance, double functionsPerNode)
    {
        var budget = trial.Start.Dofs + functionsPerNode * trial.Fine.Coarse.Nodes.Length;
        var least = trial.Steps.TakeWhile(step => step.Dofs <= budget).Min(trial.Error);
        trial.Require(least <= tolerance * trial.Reference.Energy || !trial.IsClear(least),
            $"within its budget the relative error falls to {least / trial.Reference.Energy:G3}, and not to {tolerance}.");
    }

    public static void IsNoWorseThan(this Trial trial, Strategy rival, double margin, bool perUnknown)
    {
        var own = trial.Steps[^1];
        var steps = new Trial(trial.Recipe, trial.Fine, rival).Steps;
        var theirs = steps.TakeWhile(step => !perUnknown || step.Dofs <= own.Dofs).LastOrDefault(steps[0]);
        var (error, rivals) = (trial.Error(own), trial.Error(theirs));
        string Words(double size, Step step) => Invariant($"{size / trial.Reference.Energy:G3} with {step.Dofs} unknowns");
        trial.Require(error <= margin * rivals || !trial.IsClear(error) || !trial.IsClear(rivals),
            $"its error is {Words(error, own)}, and may be {margin} times the rival's {Words(rivals, theirs)}.");
    }

    public static void IsReliableAndEfficient(
        this Trial trial, Func<Step, GridIndex, double> indicator, double least, double most)
    {
        foreach (var step in trial.Steps.Where(step => trial.IsClear(trial.Error(step))))
        {
            var sumOfSquares = trial.Attempt(() => step.Coarse.Nodes.Sum(node => Math.Pow(indicator(step, node), 2)));
            var ratio = Math.Sqrt(sumOfSquares) / trial.Error(step);
            trial.Require(ratio >= least && ratio <= most,
                $"at step {step.Iteration} the indicators give {ratio:G3} times the error, outside {least} to {most}.");
        }
    }
}
