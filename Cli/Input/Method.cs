using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

/// <summary>The settings of every stage. Without blocks, the library chooses them.</summary>
internal sealed record Method(
    int[] Blocks, double Penalty, Method.ModeChoice Choice, Partition Partition, Localization Localization,
    double Theta, int OnlineLayers, Stopping Stopping)
{
    // Bulk marking with θ above 0 takes about this share of the nodes a step.
    private const double MarkedByBulk = 0.2;

    public bool HasTolerance { get; private init; }

    public bool WantsReference { get; private init; }

    public Modes Modes => Choice.Modes;

    public static Validation<Error, Method> Read(Arguments arguments, Grid? grid) =>
        (arguments.Read(Flags.Blocks, text => Fitting(Values.Along(text, Values.Count), grid), absent: []),
            arguments.Read(Flags.Penalty, Values.Positive),
            ReadModes(arguments),
            arguments.Read(Flags.Partition,
                text => Values.Choice(text, "hats", "harmonic") == 0 ? Partition.Hats : Partition.Harmonic),
            ReadLocalization(arguments),
            arguments.Read(Flags.Theta, text => Accepted(Values.Number(text), Marking.Bulk)),
            arguments.Read(Flags.OnlineLayers, text => Accepted(Values.Whole(text), Enrichment.Residual)),
            ReadStopping(arguments))
        .Apply((blocks, penalty, modes, partition, localization, theta, onlineLayers, stopping) =>
            new Method(blocks, penalty, modes, partition, localization, theta, onlineLayers, stopping)
            {
                HasTolerance = SeeksTolerance(arguments),
                WantsReference = arguments.Has(Flags.Reference),
            });

    public static bool SeeksTolerance(Arguments arguments) => arguments.Has(Flags.Tolerance) || !arguments.Has(Flags.Iterations);

    public int[] BlocksOn(Grid grid) => Blocks is [] ? DefaultBlocks.For(grid) : Blocks;

    /// <summary>The first stage, if the whole run will fit in memory.</summary>
    public SnapshotSpace Snapshots(Problem problem, Resources resources)
    {
        var usual = new MemoryNeed(problem.Grid, BlocksOn(problem.Grid));
        var markedShare = Theta > 0 ? MarkedByBulk : 1;
        var need = usual with
        {
            Modes = Choice.Expected(usual),
            Layers = Localization.Layers,
            OnlineLayers = OnlineLayers,
            OnlineFunctions = Math.Min(markedShare * Stopping.Iterations, usual.OnlineFunctions),
            Reference = WantsReference,
            Threads = Math.Min(resources.Threads, Environment.ProcessorCount),
        };
        return problem.Snapshots(need.Blocks, Penalty, need.Fitted(resources, Numerics.Memory.AvailableBytes));
    }

    /// <summary>The other stages, until the stopping rule holds.</summary>
    public RunOutcome Run(SnapshotSpace snapshots, Action<Step>? observe = null) => snapshots
        .Auxiliary(Modes, Partition)
        .Localize(Localization)
        .Unfold(Marking.Bulk(Theta), Enrichment.Residual(OnlineLayers))
        .Run(Stopping, observe);

    // A value, once the library has made a strategy of it and so found it in range.
    private static T Accepted<T>(T value, Func<T, object> strategy)
    {
        strategy(value);
        return value;
    }

    private static int[] Fitting(int[] blocks, Grid? grid)
    {
        if (grid is not null)
            CoarseGrid.RequireFit(grid, blocks);
        return blocks;
    }

    private static Validation<Error, ModeChoice> ReadModes(Arguments arguments) => arguments.Has(Flags.Modes)
        ? arguments.Read(Flags.Modes, text => arguments.Has(Flags.ModeThreshold)
            ? throw Values.Fault($"It cannot go with --mode-threshold. Give one of them.")
            : ModeChoice.Fixed(Values.Whole(text)))
        : arguments.Read(Flags.ModeThreshold, text => ModeChoice.Below(Values.Number(text)));

    private static Validation<Error, Localization> ReadLocalization(Arguments arguments) =>
        (arguments.Read(Flags.Localization, text => Values.Choice(text, "blended", "truncated")),
            arguments.Read(Flags.Layers, Values.Count))
        .Apply((kind, layers) => kind == 0 ? Localization.Blended(layers) : Localization.Truncated(layers));

    private static Validation<Error, Stopping> ReadStopping(Arguments arguments) =>
        (arguments.Read(Flags.Tolerance,
            text => new Stopping { Tolerance = SeeksTolerance(arguments) ? Values.Number(text) : 0 }),
            arguments.Read(Flags.Iterations, text => new Stopping { Iterations = Values.Whole(text) }))
        .Apply((accuracy, limit) => accuracy with { Iterations = limit.Iterations });

    /// <summary>A rule for the modes, and how many a block is expected to keep under it.</summary>
    internal sealed record ModeChoice(Modes Modes, Func<MemoryNeed, double> Expected)
    {
        public static ModeChoice Fixed(int count) => new(Modes.Fixed(count), _ => count);

        public static ModeChoice Below(double threshold) => new(Modes.Below(threshold), need => need.ModesBelow(threshold));
    }
}
