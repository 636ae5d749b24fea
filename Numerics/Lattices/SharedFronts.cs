using System.Collections.Concurrent;

namespace CemFunctional.Numerics;

/// <summary>
/// The condensed cells that overlapping boxes of one matrix have in common. A cell gives the same bits whether it is found here
/// or computed again, so the budget changes only the time.
/// </summary>
internal sealed class SharedFronts(long budgetBytes)
{
    private readonly ConcurrentDictionary<Cell, Condensed> cells = new();

    /// <summary>Where everything that counts against the budget is kept.</summary>
    public Arena Arena { get; } = new();

    public bool HasRoom => Arena.Bytes < budgetBytes;

    public Condensed? Find(Cell cell) => cells.GetValueOrDefault(cell);

    public Condensed Keep(Cell cell, Condensed condensed) => cells.GetOrAdd(cell, condensed);
}
