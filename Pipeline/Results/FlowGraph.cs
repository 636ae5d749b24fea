namespace CemFunctional;

/// <summary>A well, a side, or some other way into or out of the rock, with its rate into each cell that it touches.</summary>
internal sealed record TracerSource(string Name, (int Cell, double Rate)[] Rates);

/// <summary>A solution's fluxes between cells, for transport along them or against them.</summary>
/// <remarks>
/// Flow runs downhill, so the upwind system is triangular in the order of the pressure. Balancing the fluxes can leave small ones
/// that run uphill, and those are left out.
/// </remarks>
internal sealed class FlowGraph
{
    // The cells from the highest pressure down, and the fluxes in the order of the cells that they leave.
    private readonly int[] order, starts, targets;
    private readonly double[] fluxes;

    public FlowGraph(Solution solution)
    {
        var problem = solution.Snapshots.Problem;
        double[] keys = [.. solution.CellPressures().Select(pressure => double.IsNaN(pressure) ? 0 : -pressure)];
        order = [.. Enumerable.Range(0, keys.Length)];
        Array.Sort(keys, order);
        var rank = new int[order.Length];
        for (var n = 0; n < order.Length; n++)
            rank[order[n]] = n;

        void ForDownhill(Action<int, int, double> visit) => ForEachFlux(solution, problem, (first, second, flux) =>
        {
            var (from, to) = flux > 0 ? (first, second) : (second, first);
            if (flux != 0 && rank[from] < rank[to])
                visit(from, to, Math.Abs(flux));
        });

        starts = new int[order.Length + 1];
        ForDownhill((from, _, _) => starts[from + 1]++);
        for (var cell = 0; cell < order.Length; cell++)
            starts[cell + 1] += starts[cell];
        (targets, fluxes) = (new int[starts[^1]], new double[starts[^1]]);
        var next = (int[])starts.Clone();
        ForDownhill((from, to, flux) => (targets[next[from]], fluxes[next[from]++]) = (to, flux));
    }

    /// <summary>
    /// Solves Σ F·(x − x upstream) + q·x = load for several loads side by side, in place. The first load must be q itself, so
    /// that its x is 1 wherever fluid arrives and 0 elsewhere.
    /// </summary>
    /// <param name="loads">The loads, cell after cell.</param>
    /// <param name="width">How many each cell has.</param>
    /// <param name="forward">Whether the fluid moves with the fluxes.</param>
    public void Transport(double[] loads, int width, bool forward)
    {
        for (var n = 0; n < order.Length; n++)
        {
            var cell = order[forward ? n : order.Length - 1 - n];
            var own = loads.AsSpan(cell * width, width);
            for (var edge = starts[cell]; edge < starts[cell + 1] && !forward; edge++)
                Add(own, fluxes[edge], loads.AsSpan(targets[edge] * width, width));
            var inflow = own[0];
            foreach (ref var value in own)
                value = inflow > 0 ? value / inflow : 0;
            for (var edge = starts[cell]; edge < starts[cell + 1] && forward; edge++)
                Add(loads.AsSpan(targets[edge] * width, width), fluxes[edge], own);
        }
    }

    private static void Add(Span<double> sums, double flux, ReadOnlySpan<double> values)
    {
        for (var n = 0; n < sums.Length; n++)
            sums[n] += flux * values[n];
    }

    private static void ForEachFlux(Solution solution, Problem problem, Action<int, int, double> visit)
    {
        var shape = problem.Grid.Shape;
        for (var axis = 0; axis < problem.Grid.Dimension; axis++)
        {
            var (across, faces, stride) = (solution.Flux((Axis)axis), shape.Moved(axis, 1), shape.Stride(axis));
            foreach (var above in Box.Of(shape).Between(axis, 1, shape[axis]))
                visit(shape.Number(above) - stride, shape.Number(above), across[faces.Number(above)]);
        }

        var (links, along) = (problem.Rock.Links, solution.RockLinkFluxes);
        for (var n = 0; n < links.Length; n++)
            visit(shape.Number(links[n].From), shape.Number(links[n].To), along[n]);
    }
}
