namespace CemFunctional;

/// <summary>A well, a side, or some other way into or out of the rock, with its rate into each cell that it touches.</summary>
internal sealed record TracerSource(string Name, (int Cell, double Rate)[] Rates);

/// <summary>
/// A solution's fluxes between cells, or their reverse, with the cells in an order in which all of them run forward.
/// </summary>
/// <remarks>
/// Darcy flow runs downhill, and so in no circle. The solve's error can leave small circles, and these are cancelled. That keeps
/// every cell in balance.
/// </remarks>
internal sealed class FlowGraph
{
    // The fluxes in the order of the cells that they leave.
    private readonly int[] starts, targets;
    private readonly double[] fluxes;

    private FlowGraph(int cells, Action<Action<int, int, double>> forEachFlux, int[]? order)
    {
        starts = new int[cells + 1];
        forEachFlux((from, _, _) => starts[from + 1]++);
        for (var cell = 0; cell < cells; cell++)
            starts[cell + 1] += starts[cell];
        (targets, fluxes) = (new int[starts[^1]], new double[starts[^1]]);
        var next = (int[])starts.Clone();
        forEachFlux((from, to, flux) => (targets[next[from]], fluxes[next[from]++]) = (to, flux));
        Order = order ?? SortAndCancelCircles();
    }

    public int[] Order { get; }

    public static FlowGraph Of(Solution solution) => new(solution.Snapshots.Problem.Grid.CellCount,
        visit => ForEachFlux(solution, (first, second, flux) =>
        {
            if (flux != 0)
                visit(flux > 0 ? first : second, flux > 0 ? second : first, Math.Abs(flux));
        }), order: null);

    public FlowGraph Reversed() => new(Order.Length, visit =>
    {
        for (var cell = 0; cell < Order.Length; cell++)
        {
            for (var edge = starts[cell]; edge < starts[cell + 1]; edge++)
            {
                if (fluxes[edge] > 0)
                    visit(targets[edge], cell, fluxes[edge]);
            }
        }
    }, [.. Enumerable.Reverse(Order)]);

    /// <summary>The cells that a cell's fluxes lead to.</summary>
    public ReadOnlySpan<int> Targets(int cell) => targets.AsSpan(starts[cell]..starts[cell + 1]);

    /// <summary>Those fluxes. A cancelled one is 0.</summary>
    public ReadOnlySpan<double> Fluxes(int cell) => fluxes.AsSpan(starts[cell]..starts[cell + 1]);

    private static void ForEachFlux(Solution solution, Action<int, int, double> visit)
    {
        var problem = solution.Snapshots.Problem;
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

    // A depth-first search. A cell is placed once all cells downstream are, and an edge back into the path closes a circle.
    private int[] SortAndCancelCircles()
    {
        const int Placed = -1;
        var (order, path, next) = (new int[starts.Length - 1], new List<int>(), (int[])starts.Clone());
        var (depths, unplaced) = (new int[order.Length], order.Length);
        void Enter(int cell)
        {
            path.Add(cell);
            depths[cell] = path.Count;
        }

        for (var root = 0; unplaced > 0;)
        {
            if (path.Count == 0)
                Enter(root = Array.IndexOf(depths, 0, root));
            var (cell, edge) = (path[^1], next[path[^1]]);
            if (edge == starts[cell + 1])
            {
                (order[--unplaced], depths[cell]) = (cell, Placed);
                path.RemoveAt(path.Count - 1);
            }
            else if (fluxes[edge] == 0 || depths[targets[edge]] == Placed)
            {
                next[cell]++;
            }
            else if (depths[targets[edge]] == 0)
            {
                Enter(targets[edge]);
            }
            else
            {
                var circle = path[(depths[targets[edge]] - 1)..];
                var weakest = circle.MinBy(each => fluxes[next[each]]);
                var (least, kept) = (fluxes[next[weakest]], depths[weakest]);
                circle.ForEach(each => fluxes[next[each]] -= least);
                path[kept..].ForEach(each => depths[each] = 0);
                path.RemoveRange(kept, path.Count - kept);
            }
        }

        return order;
    }
}
