using LanguageExt;
using LanguageExt.Common;

namespace CemFunctional.Cli;

/// <summary>The settings of every stage. Without blocks, the library chooses them.</summary>
internal sealed record Method(
    int[] Blocks, double Penalty, Modes Modes, Partition Partition, Localization Localization,
    Marking Marking, Enrichment Enrichment, Stopping Stopping, bool HasTolerance)
{
    public static Validation<Error, Method> Read(Arguments arguments, Grid? grid) =>
        (arguments.Read(Flags.Blocks, text => Fitting(Values.Along(text, Values.Count), grid), absent: []),
            arguments.Read(Flags.Penalty, Values.Positive),
            ReadModes(arguments),
            arguments.Read(Flags.Partition,
                text => Values.Choice(text, "hats", "harmonic") == 0 ? Partition.Hats : Partition.Harmonic),
            ReadLocalization(arguments),
            arguments.Read(Flags.Theta, text => Marking.Bulk(Values.Number(text))),
            arguments.Read(Flags.OnlineLayers, text => Enrichment.Residual(Values.Whole(text))),
            ReadStopping(arguments))
        .Apply((blocks, penalty, modes, partition, localization, marking, enrichment, stopping) => new Method(
            blocks, penalty, modes, partition, localization, marking, enrichment, stopping, SeeksTolerance(arguments)));

    public static bool SeeksTolerance(Arguments arguments) => arguments.Has(Flags.Tolerance) || !arguments.Has(Flags.Iterations);

    public int[] BlocksOn(Grid grid) => Blocks is [] ? DefaultBlocks.For(grid) : Blocks;

    /// <summary>The first stage, if the whole run will fit in memory. The arguments are those that this was read from.</summary>
    public SnapshotSpace Snapshots(Problem problem, Resources resources, Arguments arguments)
    {
        var usual = new MemoryNeed(problem.Grid, BlocksOn(problem.Grid));
        var marked = Values.Number(arguments.Text(Flags.Theta)!) > 0 ? 0.2 : 1;
        var need = usual with
        {
            Modes = arguments.Text(Flags.Modes) is { } modes
                ? Values.Whole(modes)
                : usual.ModesBelow(Values.Number(arguments.Text(Flags.ModeThreshold)!)),
            Layers = Localization.Layers,
            OnlineLayers = Values.Whole(arguments.Text(Flags.OnlineLayers)!),
            OnlineFunctions = Math.Min(marked * Stopping.Iterations, usual.OnlineFunctions),
            Reference = arguments.Has(Flags.Reference),
            Threads = Math.Min(resources.Threads, Environment.ProcessorCount),
        };
        return problem.Snapshots(need.Blocks, Penalty, need.Fitted(resources, Resources.MachineBytes));
    }

    /// <summary>The other stages, until the stopping rule holds.</summary>
    public RunOutcome Run(SnapshotSpace snapshots, Action<Step>? observe = null) =>
        snapshots.Auxiliary(Modes, Partition).Localize(Localization).Unfold(Marking, Enrichment).Run(Stopping, observe);

    private static int[] Fitting(int[] blocks, Grid? grid) => grid is null ? blocks : [.. new CoarseGrid(grid, blocks).Counts];

    private static Validation<Error, Modes> ReadModes(Arguments arguments) => arguments.Has(Flags.Modes)
        ? arguments.Read(Flags.Modes, text => arguments.Has(Flags.ModeThreshold)
            ? throw Values.Fault($"It cannot go with --mode-threshold. Give one of them.")
            : Modes.Fixed(Values.Whole(text)))
        : arguments.Read(Flags.ModeThreshold, text => Modes.Below(Values.Number(text)));

    private static Validation<Error, Localization> ReadLocalization(Arguments arguments) =>
        (arguments.Read(Flags.Localization, text => Values.Choice(text, "blended", "truncated")),
            arguments.Read(Flags.Layers, Values.Count))
        .Apply((kind, layers) => kind == 0 ? Localization.Blended(layers) : Localization.Truncated(layers));

    private static Validation<Error, Stopping> ReadStopping(Arguments arguments) =>
        (arguments.Read(Flags.Tolerance,
            text => new Stopping { Tolerance = SeeksTolerance(arguments) ? Values.Number(text) : 0 }),
            arguments.Read(Flags.Iterations, text => new Stopping { Iterations = Values.Whole(text) }))
        .Apply((accuracy, limit) => accuracy with { Iterations = limit.Iterations });
}
