namespace CemFunctional;

public sealed partial record Solution
{
    /// <summary>How many active cells lie in sealed pockets, whose pressure has mean zero whatever that around them is.</summary>
    /// <remarks>
    /// A pocket is a connected region that no side, fixed cell or reaction ties to a pressure. If all are such, it is one
    /// without a source. On a shared grid, this counts the rank's own cells.
    /// </remarks>
    public int IsolatedCells => Pockets() is not { } isPocket ? 0 : (int)Workers.Shielded(() => Fine.Layout.ForLines(lines =>
    {
        var count = 0;
        VisitPockets(lines, isPocket, _ => count++);
        return count;
    }));

    /// <summary>How many there are on all ranks together.</summary>
    public long TotalIsolatedCells => Fine.Ranks.Sum(IsolatedCells);

    /// <summary>The cells' pressures, with NaN in the pockets as well as in inactive cells.</summary>
    internal ImmutableArray<double> PressuresOutsidePockets()
    {
        var pressures = CellPressures();
        if (Pockets() is not { } isPocket)
            return pressures;
        var own = System.Runtime.InteropServices.ImmutableCollectionsMarshal.AsArray(pressures)!;
        VisitPockets(Box.Of(Fine.Medium.Grid.Shape).Lines(), isPocket, cell => own[cell] = double.NaN);
        return pressures;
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

    private void VisitPockets(Box lines, bool[] isPocket, Action<int> visit)
    {
        var (medium, layout, regions) = (Fine.Medium, Fine.Layout, Fine.Regions);
        foreach (var line in lines)
        {
            var isActive = medium.ActiveIn(line);
            var firstCell = medium.Grid.Shape.Number(line);
            var firstPlace = layout.Nodes.Lattice.Number(layout.FirstPlace(line));
            var planes = layout.FirstPlanes(axis: 0);
            for (var x = 0; x < isActive.Length; x++)
            {
                if (isActive[x] && isPocket[regions[layout.Nodes[firstPlace + planes[x]]]])
                    visit(firstCell + x);
            }
        }
    }
}
