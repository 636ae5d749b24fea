namespace CemFunctional.Laws;

/// <summary>The claims of <see cref="StrategyLaws"/>.</summary>
internal static class Soundness
{
    public static void All(Trial trial)
    {
        IsDeterministic(trial);
        IsGalerkinOrthogonal(trial);
        ErrorNeverGrows(trial);
        GainsWhatItMoves(trial);
    }

    public static void IsWellDefined(Trial trial) => _ = trial.Steps;

    public static void IsDeterministic(Trial trial)
    {
        // The second run shares no stage with the first, so that nothing memoised can hide an impure rule.
        var steps = trial.Steps;
        var fresh = trial.Afresh();
        var offline = Difference(trial.Basis.Auxiliary, fresh.Basis.Auxiliary);
        trial.Require(offline is null, $"two runs {offline}.");
        var online = Difference(steps, fresh.Steps);
        trial.Require(online is null, $"two runs {online}.");

        // A rule that keeps a memory for each run repeats itself in a fresh run, but not when two branch from one step.
        var branched = Difference([.. steps.Take(2)], trial.Branch(steps: 1));
        trial.Require(branched is null, $"two runs from one step {branched}.");
    }

    public static void IsGalerkinOrthogonal(Trial trial)
    {
        var roundOff = trial.Recipe.RoundOff;
        foreach (var step in trial.Steps)
        {
            // A function is left out when all but √1e-13 of it lies in the span of others, and that much may still see the error.
            var allowed = trial.Noise + Math.Sqrt(roundOff) * trial.Error(step);
            var residual = step.Snapshots == trial.Fine ? step.Solution.Residual : trial.Fine.Residual(step.Solution.Pressure);
            var functions = step.Space.Functions;
            var energies = functions.IsEmpty ? [] : step.Space.ToMatrix().Diagonal().ToArray();
            foreach (var (n, function) in functions.Index())
            {
                // The energy of a constant is round-off, in proportion to its values.
                var size = Math.Sqrt(Math.Max(0, energies[n]) + roundOff * function.Dot(function));
                var product = Math.Abs(residual.Dot(function));
                trial.Require(product <= allowed * size,
                    $"at step {step.Iteration}, a(e, φ{n}) is {product / size:G3} times ‖φ{n}‖.");
            }
        }
    }

    public static void ErrorNeverGrows(Trial trial)
    {
        trial.RequireSymmetry();
        double[] errors = [.. trial.Steps.Select(trial.Error)];
        for (var k = 1; k < errors.Length; k++)
        {
            trial.Require(errors[k] <= errors[k - 1] + trial.Noise,
                $"step {k} takes the error from {errors[k - 1]:G6} to {errors[k]:G6}.");
        }
    }

    public static void GainsWhatItMoves(Trial trial)
    {
        trial.RequireSymmetry();
        var steps = trial.Steps;
        for (var k = 1; k < steps.Length; k++)
        {
            var before = trial.Error(steps[k - 1]);
            var after = trial.Error(steps[k]);
            var gained = before * before - after * after;
            var moved = Math.Pow(trial.Distance(steps[k].Solution, steps[k - 1].Solution), 2);

            // The two differ by 2·a(eₖ₊₁, uₖ₊₁ − uₖ), so they may differ by as much as orthogonality allows.
            var allowed = 2 * (trial.Noise + Math.Sqrt(trial.Recipe.RoundOff) * after) * (before + trial.Noise);
            trial.Require(Math.Abs(gained - moved) <= allowed, $"step {k} gains {gained:G9} but moves by {moved:G9}.");
        }
    }

    private static string? Difference(AuxiliarySpace first, AuxiliarySpace second)
    {
        var coarse = first.Snapshots.Coarse;
        foreach (var node in coarse.Nodes)
        {
            if (first.Hat(node) != second.Hat(node))
                return $"give node {node} different functions in the partition of unity";
        }
        foreach (var block in coarse.Blocks)
        {
            if (!first.Eigenfunctions(block).SequenceEqual(second.Eigenfunctions(block)))
                return $"keep different modes in block {block}";
        }
        return null;
    }

    private static string? Difference(Step[] first, Step[] second)
    {
        foreach (var (k, (one, other)) in first.Zip(second).Index())
        {
            if (!one.Marked.SequenceEqual(other.Marked))
                return Invariant($"mark different nodes for step {k}");
            if (!one.Space.Functions.SequenceEqual(other.Space.Functions))
                return k == 0 ? "have different offline bases" : Invariant($"add different functions in step {k}");
            if (one.Solution.Pressure != other.Solution.Pressure)
                return Invariant($"have different solutions at step {k}");
        }
        return first.Length == second.Length ? null : Invariant($"have {first.Length} and {second.Length} steps");
    }
}
