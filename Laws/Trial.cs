using System.Runtime.CompilerServices;

namespace CemFunctional.Laws;

/// <summary>A strategy's steps on one problem. A claim about them throws <see cref="LawException"/> if they break it.</summary>
internal sealed class Trial(ProblemCase recipe, SnapshotSpace fine, Strategy strategy)
{
    // An error counts if it is this many times what round-off can explain.
    private const double ClearOfNoise = 10;

    public ProblemCase Recipe => recipe;

    public SnapshotSpace Fine => fine;

    public Strategy Strategy => strategy;

    public LocalizedBasis Basis => field ??= Attempt(() => strategy.Basis(fine));

    public Step Start => field ??= Attempt(() => Basis.Galerkin().Start());

    public Step[] Steps => field ??= Branch(strategy.Steps);

    public Solution Reference => field ??= fine.SolveDirectly();

    /// <summary>The error that round-off can explain.</summary>
    public double Noise => recipe.RoundOff * Reference.Energy;

    /// <summary>Whether the offline solution leaves an error to lower.</summary>
    public bool IsOpen => IsClear(Error(Start));

    public bool IsEnriched => IsOpen && Steps.Any(step => Error(step) < Error(Start) - Noise);

    /// <summary>The same trial, from the problem on, with nothing computed yet.</summary>
    public Trial Afresh() => new(recipe, recipe.Snapshots(), strategy);

    /// <summary>The start, and at most so many steps taken anew from it.</summary>
    public Step[] Branch(int steps) => Attempt(() => (strategy with { Steps = Math.Min(steps, strategy.Steps) }).From(Start));

    public bool IsClear(double error) => error > ClearOfNoise * Noise;

    public double Error(Step step) => Distance(step.Solution, Reference);

    public double Distance(Solution first, Solution second) => fine.EnergyNorm(first.Pressure - second.Pressure);

    /// <summary>Runs the user's code, and lays any exception at a law.</summary>
    public T Attempt<T>(Func<T> work, string law = nameof(StrategyLaws.IsWellDefined))
    {
        try
        {
            return work();
        }
        catch (Exception cause) when (cause is not LawException)
        {
            throw new LawException(law, recipe, cause.Message, cause);
        }
    }

    public void RequireSymmetry([CallerMemberName] string law = "") => Require(!fine.Problem.HasConvection,
        $"it needs a symmetric matrix, and with convection the error need not fall at every step. Ask for Law.Reaches.", law);

    public void Require(bool holds, FormattableString finding, [CallerMemberName] string law = "")
    {
        if (!holds)
            throw new LawException(law, recipe, Invariant(finding));
    }
}
