using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>
/// Chooses the coarse nodes to enrich. The built-in rules never take a node with δ² at or below 1e-24 of the largest.
/// </summary>
public sealed partial record Marking
{
    // A δ² at or below this share of the largest is round-off.
    private const double NegligibleSquare = 1e-24;

    // Bulk marking with θ above 0 takes about this share of the nodes a step.
    private const double MarkedByBulk = 0.2;

    private readonly Recipe recipe;
    private readonly Func<Step, ImmutableArray<NodeIndicator>, IEnumerable<GridIndex>> choose;

    private Marking(Recipe recipe, Func<Step, ImmutableArray<NodeIndicator>, IEnumerable<GridIndex>> choose)
    {
        this.recipe = recipe;
        this.choose = choose;
    }

    /// <summary>Every node.</summary>
    public static Marking Uniform { get; } = Leading("uniform", squares => squares.Length) with { TakesAll = true };

    /// <summary>Whether it leaves no node out, so that an enrichment of the whole grid follows it.</summary>
    internal bool TakesAll { get; private init; }

    /// <summary>For the estimate of memory: the share of the nodes that it takes in a step.</summary>
    internal double ExpectedShare { get; private init; } = 1;

    /// <summary>The paper's: the fewest nodes, largest first, that leave less than θ of Σδ². θ = 0 takes all.</summary>
    /// <exception cref="CemException">θ is not at least 0 and below 1.</exception>
    public static Marking Bulk(double theta)
    {
        Require(theta is >= 0 and < 1, "theta", $"θ is {theta}. Give a number from 0, which marks every node, to below 1.");
        var bulk = Leading(Invariant($"bulk {theta}"), squares =>
        {
            var allowed = theta * squares.Sum();
            var leftOut = 0.0;
            var count = squares.Length;
            while (count > 1 && leftOut + squares[count - 1] < allowed)
            {
                leftOut += squares[count - 1];
                count--;
            }
            return count;
        });
        return bulk with { ExpectedShare = theta > 0 ? MarkedByBulk : 1 };
    }

    /// <summary>A number of nodes, largest first.</summary>
    /// <exception cref="CemException">The count is below 1.</exception>
    public static Marking Largest(int count)
    {
        Require(count >= 1, "count", $"A marking cannot take the {count} largest nodes. Give 1 or more.");
        return Leading(Invariant($"largest {count}"), _ => count);
    }

    /// <summary>The nodes whose δ is at least a fraction of the largest.</summary>
    /// <exception cref="CemException">The fraction is not between 0 and 1.</exception>
    public static Marking FractionOfMaximum(double fraction)
    {
        Require(fraction is >= 0 and <= 1, "fraction", $"The fraction is {fraction}. Give a number from 0 to 1.");
        return Leading(Invariant($"{fraction} of maximum"), squares => squares.Count(square => square >= fraction * fraction));
    }

    /// <summary>Any rule from a step and the candidate nodes to the chosen ones, most urgent first.</summary>
    /// <remarks>
    /// The candidates are the step's indicators, as <see cref="By"/> and <see cref="Where"/> have changed them.
    /// </remarks>
    public static Marking From(
        Func<Step, ImmutableArray<NodeIndicator>, IEnumerable<GridIndex>> choose, string name = "custom marking")
    {
        ThrowIfNull(choose);
        ThrowIfNull(name);
        return new(new(name, choose), choose);
    }

    /// <summary>The nodes that this marks at a step, each once, most urgent first.</summary>
    /// <exception cref="CemException">
    /// The rule gave a node that does not exist, or an indicator that is negative or not finite.
    /// </exception>
    public ImmutableArray<GridIndex> Mark(Step step)
    {
        ThrowIfNull(step);
        return [.. Chosen(step, step.Indicators)];
    }

    /// <summary>Whether both were made in the same way, from equal parts.</summary>
    public bool Equals(Marking? other) => recipe == other?.recipe;

    /// <inheritdoc/>
    public override int GetHashCode() => recipe.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => recipe.Description;

    // Takes the first nodes in order of falling δ. The rule sees δ² relative to the largest. Of equals, the earlier is first.
    private static Marking Leading(string description, Func<double[], int> count) => new(description, (_, candidates) =>
    {
        int[] order = [.. Enumerable.Range(0, candidates.Length)];
        Array.Sort(order, (a, b) =>
        {
            var byValue = candidates[b].Value.CompareTo(candidates[a].Value);
            return byValue != 0 ? byValue : a - b;
        });
        var squares = Array.ConvertAll(order, n => Math.Pow(candidates[n].Value / candidates[order[0]].Value, 2));
        var significant = Array.FindLastIndex(squares, square => square > NegligibleSquare) + 1;
        var taken = order[..Math.Min(count(squares), significant)];
        return Array.ConvertAll(taken, n => candidates[n].Node);
    });

    // The rule's nodes, each once. Numbering one also refuses it if it does not exist.
    private List<GridIndex> Chosen(Step step, ImmutableArray<NodeIndicator> candidates)
    {
        var chosen = new List<GridIndex>();
        var numbers = new HashSet<int>();
        var nodes = choose(step, candidates) ?? throw new CemException(
            "marking", Invariant($"The marking '{this}' gave null for step {step.Iteration}. Give nodes, or an empty list."));
        foreach (var node in nodes)
        {
            if (numbers.Add(step.Coarse.NodeNumber(node)))
                chosen.Add(node);
        }
        return chosen;
    }
}
