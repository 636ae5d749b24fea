namespace CemFunctional;

/// <summary>A solution's fluxes less its balancing flow, through all faces and links and into the sinks.</summary>
internal static class BalancedFluxes
{
    /// <inheritdoc cref="IScheme.Fluxes"/>
    public static double[][] Of(Solution solution)
    {
        var (problem, grid) = (solution.Snapshots.Problem, solution.Snapshots.Problem.Grid);
        grid.RequireWhole(Unshared.Fluxes);
        var flows = new CellFlows(solution, solution.Fine.Multigrid.Balance(solution.ResidualValues, leastFlows: 2));
        double[] Across(int axis)
        {
            int[] All(int along) => [.. Enumerable.Range(0, grid.Shape.Moved(axis, 1)[along])];
            return Tabulation.Of(new FaceFluxes(flows, axis).At, All(0), All(1), All(2), solution.Fine.Layout.Copiers);
        }

        // A velocity may have fluxes along the wells' links too, which come after the rock's.
        var links = new double[Math.Max(problem.Rock.Links.Length, problem.Convection?.Links.Length ?? 0)];
        foreach (var (n, (from, to, weight)) in flows.Connections.Links.Index())
            links[n] = weight == 0 ? 0 : weight * flows.Drop(from, to) + 0.0;
        double[][] fluxes = [.. Enumerable.Range(0, grid.Dimension).Select(Across), links];
        Array.ForEach(fluxes, own => Vectors.Scale(own, solution.Budget.Scale));
        foreach (var upwind in solution.Snapshots.Offset.Terms.Others.OfType<Upwind>())
            upwind.AddFluxes(fluxes, solution.Values);
        return [.. fluxes, problem.HasReaction || !problem.FixedCells.IsEmpty ? Sinks(flows, fluxes) : []];
    }

    private static double[] Sinks(CellFlows flows, double[][] fluxes)
    {
        var (solution, problem) = (flows.Solution, flows.Solution.Snapshots.Problem);
        var (shape, terms, held) = (problem.Grid.Shape, solution.Snapshots.Terms.Others, problem.HeldPressures());
        var sinks = new double[shape.Count];
        foreach (var term in Array.FindAll(terms, term => term.IsSink))
            flows.ForOutflows(term, (cell, outflow) => sinks[shape.Number(cell)] += outflow);

        // A held cell's sink takes whatever else comes into it.
        void Enter(GridIndex cell, double rate) => sinks[shape.Number(cell)] += held.ContainsKey(cell) ? rate : 0;
        var source = SourceLoad.InCells(solution.Fine.Layout, problem.Rock.Geometry, problem.GivenSource);
        foreach (var cell in held.Keys)
        {
            sinks[shape.Number(cell)] = source(cell);
            for (var axis = 0; axis + 1 < fluxes.Length; axis++)
            {
                var faces = shape.Moved(axis, 1);
                Enter(cell, fluxes[axis][faces.Number(cell)] - fluxes[axis][faces.Number(cell.Moved(axis, 1))]);
            }
        }

        var links = problem.Convection?.Links is [_, ..] carried ? carried : problem.Rock.Links;
        foreach (var (link, flux) in links.Zip(fluxes[^1]))
        {
            Enter(link.From, -flux);
            Enter(link.To, flux);
        }

        foreach (var (well, rates) in problem.Wells.Zip(new WellTerms(problem).Rates(solution)))
        {
            for (var n = 0; n < rates.Length && well.Rate is not null; n++)
                Enter(well.Completions[n].Cell, rates[n]);
        }

        return sinks;
    }
}
