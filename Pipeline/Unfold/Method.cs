namespace CemFunctional;

/// <summary>
/// A value for every stage: all that decides how a problem is solved. The <c>cem</c> command runs one of these.
/// </summary>
/// <example><c>(Method.For(problem) with { Scheme = Scheme.TwoPoint }).Run(problem)</c></example>
public sealed partial record Method
{
    // Up to this many cells either method takes about a second, and the adaptive one leaves a space that serves other loads.
    private const int MostAdaptiveCells = 250_000;

    private readonly Preset preset;
    private readonly Grid grid;
    private readonly Modes? modes;

    private Method(Preset preset, Grid grid, Scheme scheme)
    {
        this.preset = preset;
        this.grid = grid;
        Scheme = scheme;
    }

    /// <summary><c>adaptive</c> or <c>sweep</c>: whose defaults it began with.</summary>
    public string Name => preset.Name;

    /// <summary>The discretization.</summary>
    public Scheme Scheme { get; init => field = NotNull(value); }

    /// <summary>The number of blocks along each axis; null for those of <see cref="BlocksOn"/>.</summary>
    public ImmutableArray<int>? Blocks { get; init; }

    /// <summary>The modes of each block.</summary>
    public Modes Modes { get => modes ?? preset.Modes(grid, Scheme); init => modes = NotNull(value); }

    /// <summary>The partition of unity.</summary>
    public Partition Partition { get; init => field = NotNull(value); } = Partition.Hats;

    /// <summary>The offline basis.</summary>
    public Localization Localization { get; init => field = NotNull(value); } = Localization.Default;

    /// <summary>Which nodes to enrich.</summary>
    public Marking Marking { get; init => field = NotNull(value); } = Marking.Uniform;

    /// <summary>What each step adds.</summary>
    public Enrichment Enrichment { get; init => field = NotNull(value); } = Enrichment.Residual();

    /// <summary>When a run ends.</summary>
    public Stopping Stopping { get; init => field = NotNull(value); } = new();

    /// <summary>What it may use of the machine.</summary>
    public Resources Resources { get; init => field = NotNull(value); } = new();

    /// <summary>Whether the check of memory leaves room for <see cref="SnapshotSpace.SolveDirectly"/> as well.</summary>
    public bool LeavesRoomForReference { get; init; }

    /// <summary>Whether it gives up when progress is slow, so that the adaptive method can start afresh.</summary>
    public bool Restarts { get; init; }

    /// <summary>Whether a run converges only on the proven bound.</summary>
    public bool IsProven => Stopping.Certify || Enrichment.Rule.Footprint.Stopping.NeedsProof;

    /// <summary>The default for a problem: the sweep above 250,000 cells, and otherwise the adaptive method.</summary>
    public static Method For(Problem problem)
    {
        ThrowIfNull(problem);
        return For(problem.Medium);
    }

    /// <summary>The default for any problem on a medium.</summary>
    public static Method For(Medium medium)
    {
        ThrowIfNull(medium);
        return IsLarge(medium.Grid) ? Sweep(medium) with { Restarts = true } : Adaptive(medium);
    }

    /// <summary>The paper's method: a small offline space, enriched where the residual is large.</summary>
    public static Method Adaptive(Medium medium)
    {
        ThrowIfNull(medium);
        return new(Preset.Adaptive, medium.Grid, Scheme.DefaultFor(medium));
    }

    /// <summary>Preconditioned conjugate gradients, to a proven error.</summary>
    public static Method Sweep(Medium medium)
    {
        ThrowIfNull(medium);
        return new(Preset.Sweep, medium.Grid, Scheme.DefaultFor(medium))
        {
            Localization = Localization.Glued,
            Enrichment = Enrichment.Sweep,
        };
    }

    /// <summary>The blocks that were given, or else those that are fastest on a medium.</summary>
    /// <exception cref="CemException">The given ones do not fit its grid.</exception>
    public ImmutableArray<int> BlocksOn(Medium medium)
    {
        ThrowIfNull(medium);
        var blocks = Blocks ?? [.. preset.Blocks(medium, Scheme)];
        CoarseGrid.RequireFit(medium.Grid, blocks);
        return blocks;
    }

    /// <summary>Whether both have equal values for every stage.</summary>
    public bool Equals(Method? other) => other is not null && (Blocks ?? []).SequenceEqual(other.Blocks ?? [])
        && (preset, grid, Scheme, Modes, Partition, Localization) == (other.preset, other.grid, other.Scheme, other.Modes,
            other.Partition, other.Localization)
        && (Marking, Enrichment, Stopping, Resources) == (other.Marking, other.Enrichment, other.Stopping, other.Resources)
        && (LeavesRoomForReference, Restarts) == (other.LeavesRoomForReference, other.Restarts);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Name, Scheme, Modes, Localization, Marking, Enrichment);

    /// <inheritdoc/>
    public override string ToString() => $"{Name}: {Scheme}; {Modes}; {Localization}; {Enrichment}";

    internal static bool IsLarge(Grid grid) => grid.CellCount > MostAdaptiveCells;

    private static T NotNull<T>(T value, [System.Runtime.CompilerServices.CallerMemberName] string name = "") =>
        value ?? throw new ArgumentNullException(name);

    // The defaults that depend on the scheme, which can still be changed.
    private sealed record Preset(string Name, Func<Medium, Scheme, int[]> Blocks, Func<Grid, Scheme, Modes> Modes)
    {
        public static Preset Adaptive { get; } =
            new("adaptive", (medium, _) => DefaultBlocks.For(medium.Grid), (_, _) => CemFunctional.Modes.Default);

        public static Preset Sweep { get; } = new("sweep",
            (medium, scheme) => DefaultBlocks.ForSweeps(medium, scheme.Terms.Tuning(medium.Grid).CellsInBlock),
            (grid, scheme) => CemFunctional.Modes.Coupled(scheme.Terms.Tuning(grid).Threshold));
    }
}
