using FsCheck;
using FsCheck.Fluent;

namespace CemFunctional.Laws;

/// <summary>What must hold for any marking and enrichment, over the first three steps on generated problems.</summary>
/// <remarks>
/// A marking or enrichment that is left out is the library's default, and the problems are <see cref="Problems.Any"/>.
/// </remarks>
public static class StrategyLaws
{
    /// <summary>Checks every law, on the same problems whenever the seed is the same.</summary>
    /// <returns>The number of problems that passed.</returns>
    /// <exception cref="LawException">A law does not hold.</exception>
    /// <exception cref="ArgumentOutOfRangeException">There are fewer than 1 cases.</exception>
    public static int Check(
        Marking? marking = null, Enrichment? enrichment = null, int cases = 25, int seed = 1,
        Arbitrary<ProblemCase>? problems = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(cases, 1);
        var (passed, simplest) = (0, default(LawException));
        var all = Law(marking, enrichment, problems, trial =>
        {
            try
            {
                trial.IsDeterministic();
                trial.IsGalerkinOrthogonal();
                trial.ErrorNeverGrows();
                trial.GainsWhatItMoves();
                passed++;
            }
            catch (LawException broken)
            {
                // Shrinking ends on the last problem that failed.
                simplest = broken;
                throw;
            }
        });
        try
        {
            all.Check(Seeded(cases, seed));
            return passed;
        }
        catch (Exception) when (simplest is not null)
        {
            throw simplest;
        }
    }

    /// <summary>The strategy marks nodes that exist, makes finite functions, and throws nothing.</summary>
    public static Property IsWellDefined(
        Marking? marking = null, Enrichment? enrichment = null, Arbitrary<ProblemCase>? problems = null) =>
        Law(marking, enrichment, problems, trial => trial.IsWellDefined());

    /// <summary>Going on twice from one step gives the same nodes and the same functions, bit for bit.</summary>
    public static Property IsDeterministic(
        Marking? marking = null, Enrichment? enrichment = null, Arbitrary<ProblemCase>? problems = null) =>
        Law(marking, enrichment, problems, trial => trial.IsDeterministic());

    /// <summary>At every step, the error is a-orthogonal to every function of the space.</summary>
    public static Property IsGalerkinOrthogonal(
        Marking? marking = null, Enrichment? enrichment = null, Arbitrary<ProblemCase>? problems = null) =>
        Law(marking, enrichment, problems, trial => trial.IsGalerkinOrthogonal());

    /// <summary>‖eₖ₊₁‖ ≤ ‖eₖ‖ in the energy norm.</summary>
    public static Property ErrorNeverGrows(
        Marking? marking = null, Enrichment? enrichment = null, Arbitrary<ProblemCase>? problems = null) =>
        Law(marking, enrichment, problems, trial => trial.ErrorNeverGrows());

    /// <summary>‖eₖ‖² − ‖eₖ₊₁‖² = ‖uₖ₊₁ − uₖ‖² in the energy norm.</summary>
    public static Property GainsWhatItMoves(
        Marking? marking = null, Enrichment? enrichment = null, Arbitrary<ProblemCase>? problems = null) =>
        Law(marking, enrichment, problems, trial => trial.GainsWhatItMoves());

    internal static Config Seeded(int cases, int seed) =>
        Config.QuickThrowOnFailure.WithQuietOnSuccess(true).WithMaxTest(cases).WithReplay((uint)seed, 0x9E3779B97F4A7C15);

    private static Property Law(Marking? marking, Enrichment? enrichment, Arbitrary<ProblemCase>? problems, Action<Trial> law) =>
        Prop.ForAll(problems ?? Problems.Any(), recipe => law(new(recipe, marking, enrichment)));
}
