namespace CemFunctional;

public sealed partial record Method
{
    // Less work than this takes under some twenty seconds.
    private const double LongWork = 3e10;

    /// <summary>An estimate of the memory that a run needs on this rank, apart from its caches.</summary>
    /// <param name="grid">The cells.</param>
    /// <param name="activeShare">The share of them that are active.</param>
    public double Bytes(Grid grid, double activeShare = 1)
    {
        ThrowIfNull(grid);
        return Need(grid, BlocksOn(grid), activeShare * grid.CellCount).Bytes;
    }

    /// <summary>Checks that estimate against <see cref="Resources.MemoryBytes"/>, as before a large medium is made.</summary>
    /// <exception cref="CemException">The run cannot fit. The message suggests settings that would.</exception>
    public void RequireMemory(Grid grid)
    {
        ThrowIfNull(grid);
        Fitted(grid, BlocksOn(grid), grid.CellCount);
    }

    /// <summary>Roughly how many times as long its patch solves take as the default ones; 1 if they are quick anyway.</summary>
    public double Slowdown(Grid grid)
    {
        ThrowIfNull(grid);
        var work = Need(grid, BlocksOn(grid), grid.CellCount).Work;
        return work > LongWork ? work / new MemoryNeed(grid, DefaultBlocks.For(grid), Scheme).Work : 1;
    }

    private Resources Fitted(Grid grid, IReadOnlyList<int> blocks, double activeCells)
    {
        var need = Need(grid, blocks, activeCells);
        if (need.HasOfflineSpace)
            grid.RequireWhole(Unshared.Fields);
        return grid.Communicator.Together(() => need.Fitted(Resources));
    }

    private MemoryNeed Need(Grid cells, IReadOnlyList<int> blocks, double activeCells)
    {
        var usual = new MemoryNeed(cells.Local, blocks, Scheme) { ActiveShare = activeCells / Math.Max(1, cells.CellCount) };
        var online = Enrichment.Footprint;
        return usual with
        {
            Modes = Modes.Expected(cells.Dimension, usual.Modes),
            Layers = Localization.Layers,
            OnlineLayers = online.Layers,
            OnlineFunctions = Math.Min(Marking.ExpectedShare * Stopping.Iterations, online.FunctionsPerNode),
            Loads = 1,
            Iterates = online.Iterates,
            Traces = Stopping.Traces,
            Reference = LeavesRoomForReference,
            Threads = Math.Min(Resources.Threads, Environment.ProcessorCount),
        };
    }
}
