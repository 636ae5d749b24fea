using FsCheck;

namespace CemFunctional.Laws;

/// <summary>What must hold for any marking and enrichment, over the first three steps on generated problems.</summary>
/// <remarks>
/// A marking or enrichment that is left out is the library's default, and the problems are <see cref="Problems.Any"/>.
/// <see cref="Law"/> has the other settings, and the laws of quality.
/// </remarks>
public static class StrategyLaws
{
    /// <summary>Checks every law, on the same problems whenever the seed is the same.</summary>
    /// <returns>The number of problems that passed.</returns>
    /// <exception cref="LawException">A law does not hold, or a function was added in hardly any problem.</exception>
    /// <exception cref="ArgumentOutOfRangeException">There are fewer than 1 cases.</exception>
    public static int Check(
        Marking? marking = null, Enrichment? enrichment = null, int cases = 25, int seed = 1,
        Arbitrary<ProblemCase>? problems = null) => Law.IsSound(new(marking, enrichment)).Check(cases, seed, problems).Cases;

    /// <summary>The strategy marks nodes that exist, makes finite functions, and throws nothing.</summary>
    public static Property IsWellDefined(
        Marking? marking = null, Enrichment? enrichment = null, Arbitrary<ProblemCase>? problems = null) =>
        Of(marking, enrichment, problems, Soundness.IsWellDefined);

    /// <summary>
    /// A second run from the problem gives the same modes, nodes, functions and solutions, bit for bit. So does taking the first
    /// step twice.
    /// </summary>
    public static Property IsDeterministic(
        Marking? marking = null, Enrichment? enrichment = null, Arbitrary<ProblemCase>? problems = null) =>
        Of(marking, enrichment, problems, Soundness.IsDeterministic);

    /// <summary>At every step, the error is a-orthogonal to every function of the space.</summary>
    public static Property IsGalerkinOrthogonal(
        Marking? marking = null, Enrichment? enrichment = null, Arbitrary<ProblemCase>? problems = null) =>
        Of(marking, enrichment, problems, Soundness.IsGalerkinOrthogonal);

    /// <summary>‖eₖ₊₁‖ ≤ ‖eₖ‖ in the energy norm.</summary>
    public static Property ErrorNeverGrows(
        Marking? marking = null, Enrichment? enrichment = null, Arbitrary<ProblemCase>? problems = null) =>
        Of(marking, enrichment, problems, Soundness.ErrorNeverGrows);

    /// <summary>‖eₖ‖² − ‖eₖ₊₁‖² = ‖uₖ₊₁ − uₖ‖² in the energy norm.</summary>
    public static Property GainsWhatItMoves(
        Marking? marking = null, Enrichment? enrichment = null, Arbitrary<ProblemCase>? problems = null) =>
        Of(marking, enrichment, problems, Soundness.GainsWhatItMoves);

    private static Property Of(Marking? marking, Enrichment? enrichment, Arbitrary<ProblemCase>? problems, Action<Trial> claim) =>
        new Law(new(marking, enrichment), claim, claim.Method.Name).ToProperty(problems);
}
