using static System.ArgumentOutOfRangeException;

namespace CemFunctional.Laws;

public sealed partial record Law
{
    /// <summary>All of <see cref="StrategyLaws"/>. They hold for any pure marking and enrichment, however poor.</summary>
    public static Law IsSound(Strategy strategy)
    {
        ThrowIfNull(strategy);
        return new(strategy, Soundness.All, nameof(IsSound));
    }

    /// <summary>‖eₖ₊₁‖ ≤ factor·‖eₖ‖ at every step, and the steps do not end while an error is left.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The factor is not between 0 and 1.</exception>
    public static Law Contracts(Strategy strategy, double factor)
    {
        ThrowIfNull(strategy);
        ThrowIfLessThan(factor, 0);
        ThrowIfGreaterThanOrEqual(factor, 1);
        return new(strategy, trial => trial.Contracts(factor), nameof(Contracts), factor);
    }

    /// <summary>The relative error reaches a tolerance within a budget: the strategy's steps, and so many functions.</summary>
    /// <param name="strategy">The strategy.</param>
    /// <param name="tolerance">The relative energy error.</param>
    /// <param name="functionsPerNode">The unknowns that may be added, for each coarse node; by default any number.</param>
    /// <exception cref="ArgumentOutOfRangeException">A number is negative.</exception>
    public static Law Reaches(Strategy strategy, double tolerance, double functionsPerNode = double.PositiveInfinity)
    {
        ThrowIfNull(strategy);
        ThrowIfLessThan(tolerance, 0);
        ThrowIfLessThan(functionsPerNode, 0);
        return new(strategy, trial => trial.Reaches(tolerance, functionsPerNode), nameof(Reaches), (tolerance, functionsPerNode));
    }

    /// <summary>The strategy's last error is at most a margin times a rival's, on the same fine system.</summary>
    /// <remarks>Problems that the rival solves to round-off are left out, since no ratio has a meaning there.</remarks>
    /// <param name="strategy">The strategy.</param>
    /// <param name="rival">The rival, which takes its own number of steps.</param>
    /// <param name="margin">The factor, such as 1 for no worse at all.</param>
    /// <param name="perUnknown">Whether the rival must stop before it has more unknowns than the strategy ends with.</param>
    /// <exception cref="ArgumentOutOfRangeException">The margin is negative.</exception>
    /// <exception cref="ArgumentException">The rival names another scheme.</exception>
    public static Law IsNoWorseThan(Strategy strategy, Strategy rival, double margin = 1, bool perUnknown = false)
    {
        ThrowIfNull(strategy);
        ThrowIfNull(rival);
        ThrowIfLessThan(margin, 0);
        RequireOneScheme(strategy, rival, nameof(rival));
        void Claim(Trial trial) => trial.IsNoWorseThan(rival, margin, perUnknown);
        return new(strategy, Claim, nameof(IsNoWorseThan), (rival, margin, perUnknown));
    }

    /// <summary>least·‖e‖ ≤ √Σδᵢ² ≤ most·‖e‖ at every step: the indicator is reliable and efficient.</summary>
    /// <param name="strategy">The strategy that makes the steps.</param>
    /// <param name="indicator">δ for a step and a node, as <see cref="Marking.By"/> takes it.</param>
    /// <param name="least">The constant of reliability.</param>
    /// <param name="most">The constant of efficiency.</param>
    /// <exception cref="ArgumentOutOfRangeException">The constants are negative or out of order.</exception>
    public static Law IsReliableAndEfficient(
        Strategy strategy, Func<Step, GridIndex, double> indicator, double least, double most)
    {
        ThrowIfNull(strategy);
        ThrowIfNull(indicator);
        ThrowIfLessThan(least, 0);
        ThrowIfLessThan(most, least);
        void Claim(Trial trial) => trial.IsReliableAndEfficient(indicator, least, most);
        return new(strategy, Claim, nameof(IsReliableAndEfficient), (indicator, least, most));
    }

    /// <summary>The functions sum to one, and each vanishes on the far faces of the blocks around its node.</summary>
    public static Law IsPartitionOfUnity(Partition partition)
    {
        ThrowIfNull(partition);
        return new(new() { Partition = partition, Steps = 0 }, Offline.IsPartitionOfUnity, nameof(IsPartitionOfUnity));
    }

    /// <summary>
    /// The strategy's basis has one function for each mode, the same on every run. Each lives within some layers of its block,
    /// and is not s-orthogonal to its mode. By default it is checked on <see cref="Problems.WithManyBlocks"/>.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The layers are negative.</exception>
    public static Law IsLocalized(Strategy strategy, int layers)
    {
        ThrowIfNull(strategy);
        ThrowIfNegative(layers);
        return OnManyBlocks(new(strategy with { Steps = 0 }, trial => trial.IsLocalized(layers), nameof(IsLocalized), layers));
    }

    private static void RequireOneScheme(Strategy strategy, Strategy other, string role)
    {
        if (other.Scheme is not null && other.Scheme != strategy.Scheme)
            throw new ArgumentException("Functions on two schemes cannot be compared. Give both strategies one.", role);
    }
}
