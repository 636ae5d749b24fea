using LanguageExt;

namespace CemFunctional.Laws;

/// <summary>What a <see cref="Law"/> puts on trial. Whatever is left out is the library's default.</summary>
/// <param name="Marking">Which nodes to enrich.</param>
/// <param name="Enrichment">What to add for each.</param>
public sealed record Strategy(Marking? Marking = null, Enrichment? Enrichment = null)
{
    /// <summary>Any rule from a step to the next, in place of the marking and the enrichment.</summary>
    public Func<Step, Option<Step>>? Next { get; init; }

    /// <summary>The discretization; by default each problem's own.</summary>
    public Scheme? Scheme { get; init; }

    /// <summary>The modes.</summary>
    public Modes? Modes { get; init; }

    /// <summary>The partition of unity.</summary>
    public Partition? Partition { get; init; }

    /// <summary>The offline basis.</summary>
    public Localization? Localization { get; init; }

    /// <summary>How many steps to take after the first; 3 by default.</summary>
    /// <exception cref="ArgumentOutOfRangeException">It is negative.</exception>
    public int Steps
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfNegative(value, nameof(Steps));
            field = value;
        }
    } = 3;

    internal LocalizedBasis Basis(SnapshotSpace fine) => fine.Auxiliary(Modes, Partition).Localize(Localization);

    internal Step[] From(Step start) =>
        [.. (Next is null ? start.Unfold(Marking, Enrichment) : start.Unfold(Next)).Take(1 + Steps)];
}
