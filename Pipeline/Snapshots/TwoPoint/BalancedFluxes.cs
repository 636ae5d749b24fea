namespace CemFunctional;

/// <summary>A solution's fluxes, with each cell's residual routed away along the largest conductances.</summary>
internal sealed class BalancedFluxes
{
    private readonly EdgeList network;
    private readonly double[] flows;
    private int edges;

    // All that lies outside the grid is the last node.
    private BalancedFluxes(int cells, int count)
    {
        network = new(cells + 1, new int[count], new int[count], new double[count]);
        flows = new double[count];
    }

    /// <inheritdoc cref="IScheme.Fluxes"/>
    public static double[][] Of(Solution solution)
    {
        var problem = solution.Snapshots.Problem;
        problem.Grid.RequireWhole("flux", "Fluxes that balance in each cell");
        var (grid, links) = (problem.Grid, problem.Medium.Links);
        var outer = new OuterTies(problem, solution.Fine.Conditions);
        var pressures = solution.InCells;
        FaceFluxes[] byAxis =
            [.. Enumerable.Range(0, grid.Dimension).Select(axis => new FaceFluxes(problem, outer, pressures, axis))];
        var faces = byAxis.Sum(across => across.Faces.Count);
        var sinks = problem.Reaction.IsEmpty && problem.FixedCells.IsEmpty ? 0 : grid.CellCount;

        var all = new BalancedFluxes(grid.CellCount, faces + links.Length + sinks);
        Array.ForEach(byAxis, all.AddFaces);
        foreach (var (from, to, weight) in links)
            all.Add(grid.Number(from), grid.Number(to), weight, weight * pressures.Drop(from, to) + 0.0);
        if (sinks > 0)
            all.AddSinks(problem, outer, pressures);
        solution.Fine.Convection?.AddFluxes(all.flows, solution.Values, solution.Snapshots.Datum);
        all.network.Balance(all.flows, Sources(solution.Snapshots));

        var edge = 0;
        double[] NextFluxes(FaceFluxes across) => across.RepeatPeriodicFaces(all.flows[edge..(edge += across.Faces.Count)]);
        return [.. Array.ConvertAll(byAxis, NextFluxes), all.flows[faces..^sinks], all.flows[^sinks..]];
    }

    private static double[] Sources(SnapshotSpace snapshots)
    {
        var sources = snapshots.Form.Fine.Layout.ToField(snapshots.BalancedSource()).MeansOnCells();
        foreach (var (cell, rate) in SourceLoad.InHeldCells(snapshots.Form.Fine, snapshots.Problem))
            sources[cell] = rate;
        return sources;
    }

    private void AddFaces(FaceFluxes across)
    {
        foreach (var face in Box.Of(across.Faces))
        {
            var (below, above) = across.CellsAt(face);
            var (weight, flux) = across.At(face);
            Add(below, above, weight, flux);
        }
    }

    // A held cell takes whatever balances it, as through a conductance without limit.
    private void AddSinks(Problem problem, OuterTies outer, CellPressures pressures)
    {
        var (first, grid) = (edges, problem.Grid);
        for (var cell = 0; cell < grid.CellCount; cell++)
        {
            var reaction = outer.OfReaction(cell);
            Add(cell, grid.CellCount, reaction.Weight, reaction.Outflow(pressures) + 0.0);
        }

        foreach (var tie in outer.OfTiedCells())
        {
            network.Weights[first + grid.Number(tie.Cell)] += tie.Weight;
            flows[first + grid.Number(tie.Cell)] += tie.Outflow(pressures);
        }

        foreach (var cell in problem.HeldPressures().Keys)
            network.Weights[first + cell] = double.MaxValue;
    }

    private void Add(int from, int to, double weight, double flow)
    {
        network.From[edges] = from;
        network.To[edges] = to;
        network.Weights[edges] = weight;
        flows[edges++] = flow;
    }
}
