using System.Runtime.CompilerServices;

namespace CemFunctional.Laws;

/// <summary>A strategy's first steps on one problem. Each law throws <see cref="LawException"/> if they break it.</summary>
internal sealed class Trial(ProblemCase recipe, Marking? marking, Enrichment? enrichment)
{
    private const int Enrichments = 3;

    private readonly Step start = recipe.Snapshots().Auxiliary().Localize().Galerkin().Start();

    private Step[] Steps => field ??= IsWellDefined();

    private Solution Reference => field ??= start.Snapshots.SolveDirectly();

    private double Noise => recipe.RoundOff * Reference.Energy;

    public Step[] IsWellDefined()
    {
        try
        {
            return [.. start.Unfold(marking, enrichment).Take(1 + Enrichments)];
        }
        catch (Exception cause)
        {
            throw new LawException(nameof(IsWellDefined), recipe, cause.Message, cause);
        }
    }

    public void IsDeterministic()
    {
        var (first, again) = (Steps, IsWellDefined());
        Require(first.Length == again.Length, $"one run has {first.Length} steps and another {again.Length}.");
        for (var k = 1; k < first.Length; k++)
        {
            Require(first[k].Marked.SequenceEqual(again[k].Marked), $"two runs mark different nodes for step {k}.");
            Require(first[k].Space.Functions.SequenceEqual(again[k].Space.Functions),
                $"two runs add different functions in step {k}.");
        }
    }

    public void IsGalerkinOrthogonal()
    {
        foreach (var step in Steps)
        {
            // A function is left out when all but √1e-13 of it lies in the span of others, and that much may still see the error.
            var allowed = Noise + Math.Sqrt(recipe.RoundOff) * Error(step);
            var energies = step.Space.ToMatrix().Diagonal();
            foreach (var (n, function) in step.Space.Functions.Index())
            {
                // The energy of a constant is round-off, in proportion to its values.
                var size = Math.Sqrt(Math.Max(0, energies[n]) + recipe.RoundOff * function.Dot(function));
                var product = Math.Abs(step.Solution.Residual.Dot(function));
                Require(product <= allowed * size, $"at step {step.Iteration}, a(e, φ{n}) is {product / size:G3} times ‖φ{n}‖.");
            }
        }
    }

    public void ErrorNeverGrows()
    {
        for (var k = 1; k < Steps.Length; k++)
        {
            var (before, after) = (Error(Steps[k - 1]), Error(Steps[k]));
            Require(after <= before + Noise, $"step {k} takes the error from {before:G6} to {after:G6}.");
        }
    }

    public void GainsWhatItMoves()
    {
        for (var k = 1; k < Steps.Length; k++)
        {
            var (before, after) = (Error(Steps[k - 1]), Error(Steps[k]));
            var gained = before * before - after * after;
            var moved = Math.Pow(Distance(Steps[k].Solution, Steps[k - 1].Solution), 2);
            // The two differ by 2·a(eₖ₊₁, uₖ₊₁ − uₖ), so they may differ by as much as orthogonality allows.
            Require(Math.Abs(gained - moved) <= 2 * (Noise + Math.Sqrt(recipe.RoundOff) * after) * (before + Noise),
                $"step {k} gains {gained:G9} but moves by {moved:G9}.");
        }
    }

    private double Error(Step step) => Distance(step.Solution, Reference);

    private double Distance(Solution first, Solution second) => start.Snapshots.EnergyNorm(first.Pressure - second.Pressure);

    private void Require(bool holds, FormattableString finding, [CallerMemberName] string law = "")
    {
        if (!holds)
            throw new LawException(law, recipe, Invariant(finding));
    }
}
