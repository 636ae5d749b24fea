namespace CemFunctional.Cli;

/// <summary>The settings of every stage. Without blocks, the library chooses them.</summary>
internal sealed partial record Method(
    int[] Blocks, Scheme Scheme, Method.ModeChoice Choice, Partition Partition, Localization Localization,
    double Theta, int OnlineLayers, Stopping Stopping)
{
    // Bulk marking with θ above 0 takes about this share of the nodes a step.
    private const double MarkedByBulk = 0.2;

    // Settings get a warning if they take this many times the defaults' work, and that is some twenty seconds or more.
    private const double FarLonger = 3.5, LongWork = 3e10;

    public bool HasTolerance { get; private init; }

    public bool WantsReference { get; private init; }

    /// <summary>What to run if the sweep falls short. There is one only if the sweep was not asked for by name.</summary>
    public Method? Fallback { get; private init; }

    public bool IsSweep => Localization.IsGlued;

    public string Name => IsSweep ? "sweep" : "adaptive";

    public bool IsCertified => IsSweep || Stopping.Certify;

    public bool HasFluxes => Scheme == Scheme.TwoPoint;

    public Modes Modes => Choice.Modes;

    public int[] BlocksOn(Medium medium) => Blocks is not [] ? Blocks
        : IsSweep ? SweepRoute.Blocks(medium, Scheme)
        : DefaultBlocks.For(medium.Grid);

    /// <summary>The result of some work with this method; or with its fallback, if that result falls short.</summary>
    public T OrFallback<T>(Terminal terminal, Func<Method, T> work, Func<T, Ending> ending)
        where T : class
    {
        if (Fallback is null)
            return work(this);
        return SweepRoute.OrElse(() => work(this), result => ending(result).Exit == Exit.FellShort, () =>
        {
            terminal.Warning("The sweep could not prove the tolerance here, so the adaptive method starts afresh.");
            return work(Fallback);
        });
    }

    /// <summary>The first stage, if the whole run will fit in memory and any proof that it needs can be had.</summary>
    public SnapshotSpace Snapshots(Problem problem, Resources resources, Terminal terminal)
    {
        var usual = new MemoryNeed(problem.Grid, BlocksOn(problem.Medium), Scheme) { Reference = WantsReference };
        if (IsSweep)
            SweepRoute.RequireMemory(usual, Numerics.Memory.AvailableBytes);
        var snapshots = problem.Snapshots(Scheme, usual.Blocks, IsSweep ? resources : Fitted(usual, resources, terminal));
        if (IsCertified)
            snapshots.Form.Coercivity();
        return snapshots;
    }

    /// <summary>The offline stages.</summary>
    public GalerkinSpace Space(SnapshotSpace snapshots) =>
        snapshots.Auxiliary(Modes, Partition).Localize(Localization).Galerkin();

    /// <summary>The online stages, until the stopping rule holds.</summary>
    public RunOutcome Run(GalerkinSpace space, Action<Step>? observe = null)
    {
        var steps = IsSweep
            ? space.Unfold(Enrichment.Sweep)
            : space.Unfold(Marking.Bulk(Theta), Enrichment.Residual(OnlineLayers));
        return steps.Run(Stopping, observe);
    }

    private Resources Fitted(MemoryNeed usual, Resources resources, Terminal terminal)
    {
        var markedShare = Theta > 0 ? MarkedByBulk : 1;
        var need = usual with
        {
            Modes = Choice.Expected(usual),
            Layers = Localization.Layers,
            OnlineLayers = OnlineLayers,
            OnlineFunctions = Math.Min(markedShare * Stopping.Iterations, usual.OnlineFunctions),
            Threads = Math.Min(resources.Threads, Environment.ProcessorCount),
        };
        var fitted = need.Fitted(resources, Numerics.Memory.AvailableBytes);
        var slowdown = need.Work / (usual with { Blocks = DefaultBlocks.For(usual.Grid) }).Work;
        if (slowdown > FarLonger && need.Work > LongWork)
        {
            terminal.Warning(Invariant($"These settings will take roughly {slowdown:N0} times as long as the defaults. ")
                + "Fewer --layers, --online-layers or modes, or the default --blocks, would be faster.");
        }
        return fitted;
    }

    /// <summary>A rule for the modes, and how many a block is expected to keep under it.</summary>
    internal sealed record ModeChoice(Modes Modes, Func<MemoryNeed, double> Expected)
    {
        public static ModeChoice Fixed(int count) => new(Modes.Fixed(count), _ => count);

        public static ModeChoice Below(double threshold) => new(Modes.Below(threshold), need => need.ModesBelow(threshold));

        public static ModeChoice Coupled(double threshold) => new(Modes.Coupled(threshold), need => need.Modes);
    }
}
