using static CemFunctional.CemException;

namespace CemFunctional;

/// <summary>
/// How many of its lowest eigenfunctions a block keeps. It always keeps as many as it has connected parts, which
/// without a reaction, a Robin side or fixed cells are those with λ = 0.
/// </summary>
public sealed record Modes
{
    // Keeps about one mode for each separate channel in a block.
    internal const double DefaultThreshold = 0.5;

    // The further modes in a block when the threshold rises by 1, as counted on channels.
    private const double ModesPerThreshold = 0.2;

    private readonly Recipe recipe;

    private Modes(Recipe recipe, Func<GridIndex, int, double, bool> keeps)
    {
        this.recipe = recipe;
        Keeps = keeps;
    }

    /// <summary>Every mode with λ &lt; 0.5.</summary>
    public static Modes Default { get; } = Under(DefaultThreshold) with { SpansLongRange = true };

    /// <summary>None, not even those with λ = 0. There is then no offline space, as suits <c>Enrichment.Sweep</c>.</summary>
    public static Modes None { get; } = new("no modes", (_, _, _) => false)
    {
        Eigenproblem = new NoModes(),
        Expected = (_, _) => 0,
    };

    internal Func<GridIndex, int, double, bool> Keeps { get; }

    internal IEigenproblem Eigenproblem { get; private init; } = WeightedModes.Problem;

    /// <inheritdoc cref="AuxiliarySpace.SpansLongRange"/>
    internal bool SpansLongRange { get; private init; }

    /// <summary>For the estimate of memory: how many a block will keep, given the dimension and the default's number.</summary>
    internal Func<int, double, double> Expected { get; private init; } = (_, usual) => usual;

    /// <summary>Every mode whose eigenvalue is below a threshold.</summary>
    /// <exception cref="CemException">The threshold is not positive and finite.</exception>
    public static Modes Below(double threshold)
    {
        Require(threshold is > 0 and < double.PositiveInfinity, "mode-threshold",
            $"The mode threshold is {threshold}. Give a positive number, such as 0.5.");
        return threshold == DefaultThreshold ? Default : Under(threshold);
    }

    /// <summary>The same number in every block, or all that a small block has. The paper keeps 2.</summary>
    /// <exception cref="CemException">The count is below 1.</exception>
    public static Modes Fixed(int count)
    {
        Require(count >= 1, "modes", $"A block cannot keep {count} modes. Give 1 or more.");
        return new(Invariant($"{count} modes a block"), (_, number, _) => number < count) { Expected = (_, _) => count };
    }

    /// <summary>
    /// The modes for <see cref="Localization.Glued"/>: those whose energy on their own block is below a share of what it is once
    /// they are glued to its neighbours. A block keeps at least one, and they are only roughly converged.
    /// </summary>
    /// <exception cref="CemException">The threshold is not between 0 and 1.</exception>
    public static Modes Coupled(double threshold = 0.1)
    {
        Require(threshold is > 0 and < 1, "mode-threshold",
            $"The threshold of coupled modes is {threshold}. Give a number between 0 and 1, such as 0.1.");
        return new(Invariant($"coupled modes below {threshold}"), Under(threshold).Keeps)
        {
            Eigenproblem = new CoupledModes(threshold),
        };
    }

    /// <summary>A number for each block: the paper's Lᵢ.</summary>
    public static Modes PerBlock(Func<GridIndex, int> count)
    {
        ThrowIfNull(count);
        return new(new("modes by block", count), (block, number, _) => number < count(block));
    }

    /// <summary>Modes for as long as a rule holds, given the block, the mode's number from 0, and its eigenvalue.</summary>
    /// <remarks>
    /// The rule must be pure: it is also asked about eigenvalues that have not yet converged, and from several threads.
    /// </remarks>
    public static Modes While(Func<GridIndex, int, double, bool> keep)
    {
        ThrowIfNull(keep);
        return new(new("modes by rule", keep), keep);
    }

    /// <summary>
    /// Constraints of your own in place of the eigenfunctions, such as the mean over each continuum. A constraint is a load c on
    /// a block, and its mode is the φ with s(φ,·) = c. The modes are then made s-orthonormal in their order.
    /// </summary>
    /// <remarks>
    /// Zero and dependent constraints are passed over. Each "eigenvalue" is its mode's energy, and the spectral gap counts as 0.
    /// The auxiliary stage throws <see cref="CemException"/> if they leave the level of a connected part of a block free.
    /// </remarks>
    /// <param name="constraints">The rule. Its loads are cut to the block. It is called from several threads.</param>
    /// <param name="name">What it prints as.</param>
    public static Modes From(Func<SnapshotSpace, GridIndex, IEnumerable<Field>> constraints, string name = "custom constraints")
    {
        ThrowIfNull(constraints);
        ThrowIfNull(name);
        return new(new(name, constraints), (_, _, _) => true) { Eigenproblem = new GivenModes(name, constraints) };
    }

    /// <summary>Whether both were made in the same way, from equal parts.</summary>
    public bool Equals(Modes? other) => recipe == other?.recipe;

    /// <inheritdoc/>
    public override int GetHashCode() => recipe.GetHashCode();

    /// <inheritdoc/>
    public override string ToString() => recipe.Description;

    /// <summary>Those of a saved space, which keeps its counts where it is rebuilt.</summary>
    internal static Modes Saved(object space, Func<GridIndex, int> count) =>
        new(new("saved modes", space), (block, number, _) => number < count(block)) { SpansLongRange = true };

    private static Modes Under(double threshold) =>
        new(Invariant($"modes below {threshold}"), (_, _, eigenvalue) => eigenvalue < threshold)
        {
            // By Weyl's law, their number grows as the threshold's power d/2.
            Expected = (dimension, usual) =>
                usual + ModesPerThreshold * Math.Pow(Math.Max(0, threshold - DefaultThreshold), dimension / 2.0),
        };
}
