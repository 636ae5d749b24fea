namespace CemFunctional;

/// <summary>
/// A value for every stage: all that decides how a problem is solved. The <c>cem</c> command runs one of these.
/// </summary>
/// <example><c>(Method.For(problem) with { Scheme = Scheme.TwoPoint }).Run(problem)</c></example>
public sealed partial record Method
{
    // Up to so many cells the adaptive method takes about a second, and it leaves a space that serves other loads.
    private const int MostAdaptiveCells = 250_000, MostAdaptiveCellsIn3D = 20_000;

    private Method(string name, Scheme scheme)
    {
        Name = name;
        Scheme = scheme;
    }

    /// <summary><c>adaptive</c> or <c>sweep</c>: whose defaults it began with.</summary>
    public string Name { get; }

    /// <summary>The discretization.</summary>
    public Scheme Scheme { get; init => field = NotNull(value); }

    /// <summary>The number of blocks along each axis; null for those of <see cref="BlocksOn"/>.</summary>
    public ImmutableArray<int>? Blocks { get; init; }

    /// <summary>The modes of each block.</summary>
    public Modes Modes { get; init => field = NotNull(value); } = Modes.Default;

    /// <summary>The partition of unity.</summary>
    public Partition Partition { get; init => field = NotNull(value); } = Partition.Hats;

    /// <summary>The offline basis.</summary>
    public Localization Localization { get; init => field = NotNull(value); } = Localization.Default;

    /// <summary>Which nodes to enrich.</summary>
    public Marking Marking { get; init => field = NotNull(value); } = Marking.Uniform;

    /// <summary>What each step adds.</summary>
    /// <remarks>
    /// The adaptive method's default is <see cref="Enrichment.Split"/> in 3D, and the paper's rule in 2D. That rule is
    /// also the default where convection or a weak penalty allows no proof.
    /// </remarks>
    public Enrichment Enrichment { get => GivenEnrichment ?? UsualEnrichment; init => GivenEnrichment = NotNull(value); }

    /// <summary>A saved space to start from, in the place of the modes and the offline basis; null to build those.</summary>
    public SavedSpace? Space { get; init; }

    /// <summary>When a run ends.</summary>
    public Stopping Stopping { get; init => field = NotNull(value); } = new();

    /// <summary>What it may use of the machine.</summary>
    public Resources Resources { get; init => field = NotNull(value); } = new();

    /// <summary>Whether the check of memory leaves room for <see cref="SnapshotSpace.SolveDirectly"/> as well.</summary>
    public bool LeavesRoomForReference { get; init; }

    /// <summary>Whether a run converges only on the proven bound.</summary>
    public bool IsProven => Stopping.Certify || Enrichment.Footprint.Estimator is { NeedsProof: true } or { IsBound: true };

    private Enrichment? GivenEnrichment { get; init; }

    private Enrichment UsualEnrichment =>
        SplitsOn is { } grid && Scheme.Terms.Weakness(grid) is null ? Enrichment.Split : Enrichment.Residual();

    // The grid, if it is one on which the default is Split.
    private Grid? SplitsOn { get; init; }

    /// <summary>The default for a problem.</summary>
    /// <remarks>
    /// It is the sweep above 250,000 cells, or 20,000 in 3D, for a medium of given transmissibilities or wells' links, and on a
    /// shared grid. Otherwise, and with convection, it is the adaptive method. The scheme is that of
    /// <see cref="Scheme.For(Medium, Scheme, bool)"/>, but two-point for fixed cells, wells or convection.
    /// </remarks>
    public static Method For(Problem problem)
    {
        ThrowIfNull(problem);
        return For(problem.Rock, problem, Scheme.For(problem.Rock, problem, preferred: null));
    }

    /// <summary>The same for any problem on a medium. A scheme whose penalty allows no proof gets the adaptive method.</summary>
    /// <param name="medium">The rock.</param>
    /// <param name="scheme">The discretization, or null for the default.</param>
    public static Method For(Medium medium, Scheme? scheme)
    {
        ThrowIfNull(medium);
        return For(medium, problem: null, scheme ?? Scheme.For(medium));
    }

    /// <summary>The paper's method: a small offline space, enriched where the residual is large.</summary>
    public static Method Adaptive(Medium medium)
    {
        ThrowIfNull(medium);
        return new("adaptive", Scheme.For(medium)) { SplitsOn = medium.Grid.Dimension == 3 ? medium.Grid : null };
    }

    /// <summary>Conjugate gradients with aggregation multigrid and no offline space, to a proven error.</summary>
    public static Method Sweep(Medium medium)
    {
        ThrowIfNull(medium);
        return new("sweep", Scheme.For(medium))
        {
            Modes = Modes.None,
            Localization = Localization.Glued,
            Enrichment = Enrichment.Sweep,
        };
    }

    /// <summary>The blocks that were given, or else those that are fastest on a grid.</summary>
    /// <exception cref="CemException">The given ones do not fit it.</exception>
    public ImmutableArray<int> BlocksOn(Grid grid)
    {
        ThrowIfNull(grid);

        // On a grid that its blocks do not fit, a saved space is refused for that grid.
        var fits = Space?.Blocks.Length == grid.Dimension && !Space.Blocks.Where((count, axis) => count > grid.Cells[axis]).Any();
        var blocks = Blocks ?? (fits ? Space!.Blocks : [.. Modes.Eigenproblem.Blocks(grid, Scheme)]);
        CoarseGrid.RequireFit(grid, blocks);
        return blocks;
    }

    /// <summary>Whether both have equal values for every stage.</summary>
    public bool Equals(Method? other) => other is not null && (Blocks ?? []).SequenceEqual(other.Blocks ?? [])
        && (Name, Scheme, Modes, Partition, Space) == (other.Name, other.Scheme, other.Modes, other.Partition, other.Space)
        && (Localization, Marking, Enrichment) == (other.Localization, other.Marking, other.Enrichment)
        && (Stopping, Resources, LeavesRoomForReference) == (other.Stopping, other.Resources, other.LeavesRoomForReference);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Name, Scheme, Modes, Localization, Marking, Enrichment);

    /// <inheritdoc/>
    public override string ToString() => $"{Name}: {Scheme}; {Modes}; {Localization}; {Enrichment}";

    /// <summary>The default in a scheme, for some rock or for a problem on it.</summary>
    internal static Method For(Medium rock, Problem? problem, Scheme scheme)
    {
        var (grid, sweep) = (rock.Grid, Sweep(rock) with { Scheme = scheme });
        var suits = rock.HasTies || problem is { WellsChangeMedium: true }
            || grid.CellCount > (grid.Dimension == 3 ? MostAdaptiveCellsIn3D : MostAdaptiveCells);
        var isProvable = problem is not { HasConvection: true } && scheme.Terms.Unproven(grid, sweep.BlocksOn(grid)) is null;
        return grid.IsShared || (suits && isProvable) ? sweep : (Adaptive(rock) with { Scheme = scheme }).Suited(problem);
    }

    // Convection allows no proof.
    private Method Suited(Problem? problem) => problem is { HasConvection: true } ? this with { SplitsOn = null } : this;

    private static T NotNull<T>(T value, [System.Runtime.CompilerServices.CallerMemberName] string name = "") =>
        value ?? throw new ArgumentNullException(name);
}
