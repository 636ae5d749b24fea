namespace CemFunctional;

public sealed partial record Method
{
    // Less work than this takes under some twenty seconds.
    private const double LongWork = 3e10;

    /// <summary>An estimate of the memory that a run on a grid needs, apart from its caches.</summary>
    public double Bytes(Grid grid)
    {
        ThrowIfNull(grid);
        return Need(grid, Blocks ?? [.. DefaultBlocks.For(grid)]).Bytes;
    }

    /// <summary>Checks that estimate against <see cref="Resources.MemoryBytes"/>, as before a large medium is made.</summary>
    /// <exception cref="CemException">The run cannot fit. The message suggests settings that would.</exception>
    public void RequireMemory(Grid grid)
    {
        ThrowIfNull(grid);
        Need(grid, Blocks ?? [.. DefaultBlocks.For(grid)]).Fitted(Resources);
    }

    /// <summary>Roughly how many times as long its patch solves take as the default ones; 1 if they are quick anyway.</summary>
    public double Slowdown(Medium medium)
    {
        ThrowIfNull(medium);
        var work = Need(medium.Grid, BlocksOn(medium)).Work;
        return work > LongWork ? work / new MemoryNeed(medium.Grid, DefaultBlocks.For(medium.Grid), Scheme).Work : 1;
    }

    private MemoryNeed Need(Grid cells, IReadOnlyList<int> blocks)
    {
        var usual = new MemoryNeed(cells, blocks, Scheme);
        var online = Enrichment.Rule.Footprint;
        return usual with
        {
            Modes = Modes.Expected(cells.Dimension, usual.Modes),
            Layers = Localization.Layers,
            OnlineLayers = online.Layers,
            OnlineFunctions = Math.Min(Marking.ExpectedShare * Stopping.Iterations, online.FunctionsPerNode),
            Loads = Math.Min(1, online.LoadsAtOnce),
            Reference = LeavesRoomForReference,
            Threads = Math.Min(Resources.Threads, Environment.ProcessorCount),
        };
    }
}
