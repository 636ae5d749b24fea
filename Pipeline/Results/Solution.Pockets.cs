namespace CemFunctional;

public sealed partial record Solution
{
    /// <summary>How many active cells lie in sealed pockets, whose pressure has mean zero whatever that around them is.</summary>
    /// <remarks>
    /// A pocket is a connected region that no side, fixed cell or reaction joins to a pressure. If all are such, it is one
    /// without a source. On a shared grid, this counts the rank's own cells.
    /// </remarks>
    public int IsolatedCells => Pockets() is not { } isPocket
        ? 0
        : (int)Workers.Shielded(() => Fine.Layout.ForLines(lines => CountPockets(lines, isPocket)));

    /// <summary>How many there are on all ranks together.</summary>
    public long TotalIsolatedCells => Fine.Ranks.Sum(IsolatedCells);

    /// <summary>The pressure in any one of this rank's cells, with NaN in the pockets as well as in inactive cells.</summary>
    internal Func<GridIndex, double> PressureOutsidePockets()
    {
        var pressures = InCells;
        var isPocket = Pockets();
        return cell => isPocket is not null && IsInPocket(cell, isPocket) ? double.NaN : pressures.Mean(cell);
    }

    // For each region, whether it is a pocket; null if none is, or all.
    private bool[]? Pockets()
    {
        var regions = Fine.Regions;
        if (regions.IsOne || !regions.AnySealed)
            return null;
        var isPocket = new bool[regions.Count];
        for (var region = 0; region < isPocket.Length; region++)
            isPocket[region] = regions.IsSealed(region);
        if (!regions.Any(region => !isPocket[region]) && Snapshots.HasSource)
            isPocket = Array.ConvertAll(regions.SealedSums(node => Math.Abs(Snapshots.LoadValues[node])), gross => gross == 0);
        return regions.Any(region => isPocket[region]) && regions.Any(region => !isPocket[region]) ? isPocket : null;
    }

    private bool IsInPocket(GridIndex cell, bool[] isPocket) => Fine.Layout.IsFree(cell)
        && isPocket[Fine.Regions[Fine.Layout.NodeAt(Fine.Layout.FirstPlace(cell))]];

    private int CountPockets(Box lines, bool[] isPocket)
    {
        var count = 0;
        foreach (var line in lines)
        {
            var isFree = Fine.Layout.FreeIn(line);
            for (var x = 0; x < isFree.Length; x++)
                count += isFree[x] && IsInPocket(line with { X = x }, isPocket) ? 1 : 0;
        }
        return count;
    }
}
