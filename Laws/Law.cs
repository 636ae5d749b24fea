using FsCheck;
using FsCheck.Fluent;

namespace CemFunctional.Laws;

/// <summary>A claim about a strategy, to be checked on generated problems. Errors are true ones, in the energy norm.</summary>
/// <remarks>Every law allows for round-off, by <see cref="ProblemCase.RoundOff"/>.</remarks>
public sealed partial record Law
{
    // A check has shown nothing if functions were added in less than this share of the open problems.
    private const double LeastEnrichedShare = 0.1;

    // Fewer open problems than this may all have missed a selective marking by chance.
    private const int FewestOpen = 3;

    private readonly Strategy strategy;
    private readonly Action<Trial> claim;
    private readonly string name;
    private readonly object? terms;

    internal Law(Strategy strategy, Action<Trial> claim, string name, object? terms = null)
    {
        this.strategy = strategy;
        this.claim = claim;
        this.name = name;
        this.terms = terms;
    }

    // The problems that it is checked on unless its user gives others.
    private Func<Arbitrary<ProblemCase>> UsualProblems { get; init; } = () => Problems.Any();

    /// <summary>Checks it, on the same problems whenever the seed is the same.</summary>
    /// <param name="cases">How many problems.</param>
    /// <param name="seed">Chooses them.</param>
    /// <param name="problems">By default <see cref="Problems.Any"/>, unless the law names others.</param>
    /// <exception cref="LawException">It does not hold, or the strategy added a function in hardly any problem.</exception>
    /// <exception cref="ArgumentOutOfRangeException">There are fewer than 1 cases.</exception>
    public LawReport Check(int cases = 25, int seed = 1, Arbitrary<ProblemCase>? problems = null)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(cases, 1);
        var passed = new List<(ProblemCase Recipe, bool IsOpen, bool IsEnriched)>();
        LawException? simplest = null;
        var property = Prop.ForAll(Fitted(problems), recipe =>
        {
            try
            {
                var trial = Tried(recipe);
                passed.Add((recipe, trial.IsOpen, trial.IsEnriched));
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
            property.Check(Seeded(cases, seed));
        }
        catch (Exception) when (simplest is not null)
        {
            throw simplest;
        }

        var open = passed.FindAll(each => each.IsOpen);
        var enriched = open.Count(each => each.IsEnriched);
        var report =
            new LawReport { Cases = passed.Count, Open = open.Count, Enriched = enriched, TakesSteps = strategy.Steps > 0 };
        if (strategy.Steps == 0 || report.Open < FewestOpen || report.Enriched >= LeastEnrichedShare * report.Open)
            return report;
        throw new LawException("AddsFunctions", open.Find(each => !each.IsEnriched).Recipe, Invariant(
            $"of {report.Open} problems with an error to lower, it lowered that of {report.Enriched}, so nothing was shown."));
    }

    /// <summary>It as an FsCheck property, such as a <c>[Property]</c> test returns.</summary>
    /// <remarks>Problems in which no function is added do not count, so FsCheck gives up if there are hardly any
    /// others.</remarks>
    /// <param name="problems">By default <see cref="Problems.Any"/>, unless the law names others.</param>
    public Property ToProperty(Arbitrary<ProblemCase>? problems = null) =>
        Prop.ForAll(Fitted(problems), recipe => true.When(Tried(recipe).IsEnriched || strategy.Steps == 0));

    /// <summary>Whether both make the same claim about equal strategies.</summary>
    public bool Equals(Law? other) => name == other?.name && strategy == other.strategy && Equals(terms, other.terms);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(name, strategy);

    /// <inheritdoc/>
    public override string ToString() => $"The law {name}";

    internal static Config Seeded(int cases, int seed) =>
        Config.QuickThrowOnFailure.WithQuietOnSuccess(true).WithMaxTest(cases).WithReplay((uint)seed, 0x9E3779B97F4A7C15);

    private Arbitrary<ProblemCase> Fitted(Arbitrary<ProblemCase>? problems)
    {
        problems ??= UsualProblems();
        return strategy.Scheme is null ? problems : problems.On(strategy.Scheme);
    }

    private Trial Tried(ProblemCase recipe)
    {
        var trial = new Trial(recipe, recipe.Snapshots(), strategy);
        claim(trial);
        return trial;
    }
}
