namespace CemFunctional;

/// <summary>Fluxes through the cells' faces for a solution that balances only at the nodes.</summary>
/// <remarks>
/// The sides and the reaction keep the solution's own flows. Of all inner fluxes that then balance each cell, it takes those
/// nearest to T times the fall of the cells' mean pressure, in the norm Σ flux²/T. That takes one closed two-point solve.
/// </remarks>
internal static class DgFluxes
{
    // Tracing through lenses needs that solve to be close. What it leaves is routed by a balancing flow.
    private const double Reduction = 1e-10;

    // As a share of all that enters and leaves, the most that round-off may leave over in cells that faces connect.
    private const double LeftOver = 1e-9;

    /// <inheritdoc cref="IScheme.Fluxes"/>
    public static double[][] Of(Solution solution)
    {
        var (problem, grid) = (solution.Snapshots.Problem, solution.Snapshots.Problem.Grid);
        grid.RequireWhole(Unshared.Fluxes);
        CemException.Require(!problem.Boundary.IsPeriodic, "scheme",
            $"Between periodic sides, only the two-point scheme has fluxes. Solve with Scheme.TwoPoint.");
        double[][] fluxes = [.. grid.Axes.Select(axis => new double[grid.Shape.Moved((int)axis, 1).Count])];
        var (supplies, sinks) = (solution.Snapshots.SourceByCell(), Sinks(solution));
        var gross = Vectors.SumOfSizes(supplies) + Vectors.SumOfSizes(sinks);
        Vectors.AddMultiple(supplies, -1, sinks);
        foreach (var side in problem.OpenSides)
        {
            var (axis, faces) = (side.Normal(), grid.Shape.Moved(side.Normal(), 1));
            foreach (var (cell, plain) in Outflows(solution, side))
            {
                var outflow = solution.Budget.Scale * plain;
                fluxes[axis][faces.Number(cell.Moved(axis, side.IsUpper() ? 1 : 0))] = side.Outward() * outflow + 0.0;
                supplies[grid.Number(cell)] -= outflow;
                gross += Math.Abs(outflow);
            }
        }

        var closed = new Problem(problem.Rock, Boundary.Closed, Source.None)
            .Snapshots(Scheme.TwoPoint, resources: solution.Snapshots.Form.Resources with { Progress = null });
        Carry(closed.Form.Fine, supplies, LeftOver * gross, fluxes);
        return [.. fluxes, [], sinks];
    }

    private static IEnumerable<(GridIndex Cell, double Outflow)> Outflows(Solution solution, Side side)
    {
        var (term, layout) =
            (solution.Snapshots.Offset.Terms.Others.Single(term => term.Row == (BudgetRow)side), solution.Fine.Layout);
        return term is DgSide grounded
            ? grounded.Outflows(solution.Values, solution.Balancing)
            : layout.Coarse.Grid.Layer(side).ToArray().Where(layout.IsFree)
                .Zip(term.Inflows.Chunk(4), (cell, corners) => (cell, -corners.Sum(each => each.Rate)));
    }

    private static double[] Sinks(Solution solution)
    {
        var (problem, layout) = (solution.Snapshots.Problem, solution.Fine.Layout);
        if (!problem.HasReaction)
            return [];
        var drops = layout.ToField([.. Enumerable.Range(0, layout.Nodes.Count).Select(solution.Balancing.DropToGround)])
            .MeansOnCells();
        double Sink(GridIndex cell, int number) =>
            problem.Reaction[number] * problem.Rock.Volume(cell) * (solution.InCells.Mean(cell) - drops[number]);
        return [.. layout.OnCells(cell => layout.IsFree(cell) ? Sink(cell, problem.Grid.Number(cell)) : 0)];
    }

    // Fills in the inner faces. A gradient drops out of the projection, so the cells' means need not be added and taken off
    // again.
    private static void Carry(FineSystem closed, double[] supplies, double leftOver, double[][] fluxes)
    {
        var (layout, shape, regions) = (closed.Layout, closed.Medium.Grid.Shape, closed.Regions);
        double[] load = [.. supplies.Where((_, cell) => layout.Nodes.Holds(cell))];
        var net = regions.SealedSums(node => load[node]);
        if (regions.Any(region => Math.Abs(net[region]) > leftOver))
        {
            throw new CemException(FaultKind.BadInput, "scheme", name => "In the dg scheme, fluid passes here between cells that "
                + $"meet only at a corner or an edge, and no face can carry that. Give {name("two-point")}.");
        }

        regions.Cancel(load, net);
        var potential = closed.Solve(load, Reduction);
        var flow = closed.Multigrid.Balance(layout.Nodes.Combined(closed.Apply(potential), -1, load), leastFlows: 2);
        var connections = ((TwoPointDiffusion)closed.Terms.Diffusion).Connections;
        for (var axis = 0; axis < fluxes.Length; axis++)
        {
            var faces = shape.Moved(axis, 1);
            foreach (var above in Box.Of(shape).Between(axis, 1, shape[axis]))
            {
                var below = above.Moved(axis, -1);
                var (weight, from, to) = (connections.ToNext(below, axis), layout.NodeAt(below), layout.NodeAt(above));
                if (weight > 0)
                    fluxes[axis][faces.Number(above)] = weight * (potential[from] - potential[to] - flow.Drop(from, to));
            }
        }
    }
}
