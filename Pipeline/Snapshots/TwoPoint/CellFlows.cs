using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>The falls in pressure that carry a solution's fluxes, less those of a balancing flow if one is given.</summary>
internal sealed class CellFlows(Solution solution, BalancingFlow? balancing)
{
    private readonly CellPressures pressures = solution.InCells;
    private readonly NodeLayout layout = solution.Fine.Layout;

    public Solution Solution => solution;

    public CellConnections Connections { get; } = ((TwoPointDiffusion)solution.Fine.Terms.Diffusion).Connections;

    public SplitPressure Pressure(GridIndex cell) => pressures.Parts(cell);

    /// <summary>The fall from a cell to a given pressure, along a ground edge.</summary>
    public double Above(GridIndex cell, double pressure) =>
        Pressure(cell) - new SplitPressure(0, pressure) - (balancing?.Drop(layout.NodeAt(cell), -1) ?? 0);

    /// <summary>The fall along a connection between two cells.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Drop(GridIndex from, GridIndex to) => Pressure(from) - Pressure(to) - Balancing(from, to);

    /// <summary>What the balancing flow takes off that fall.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Balancing(GridIndex from, GridIndex to) => balancing?.Drop(layout.NodeAt(from), layout.NodeAt(to)) ?? 0;

    /// <summary>Calls add(cell, outflow) for all that a term takes out of this rank's cells.</summary>
    public void ForOutflows(Term term, Action<GridIndex, double> add)
    {
        for (var n = 0; n < term.Ground.Length; n++)
        {
            var cell = layout.PlaceOf(term.Ground[n].Node);
            add(cell, term.Ground[n].Weight * Above(cell, term.Pressure(n)));
        }

        foreach (var (node, rate, _) in term.Inflows)
            add(layout.PlaceOf(node), -rate);
        foreach (var (cell, rate) in term.HeldOutflows)
            add(cell, rate);
    }
}
