using static CemFunctional.CemException;

namespace CemFunctional;

public sealed partial record Solution
{
    // A cell's net rate below this share of the largest is round-off.
    private const double NegligibleRate = 1e-12;

    /// <summary>Follows the fluid along the balanced fluxes, from where it enters the rock to where it leaves.</summary>
    /// <remarks>
    /// Each well and each open side counts by its name. All other sources together are called <c>sources</c>, and all other sinks
    /// of fixed cells or a reaction <c>sinks</c>. Solve with <see cref="Stopping.Traces"/>, so that the fluxes are close enough.
    /// </remarks>
    /// <param name="poreVolumes">A cell array, in the unit of volume that the rates have.</param>
    /// <exception cref="CemException">
    /// There is no <see cref="Flux"/>, the problem has a velocity or periodic sides, or a pore volume is missing or negative.
    /// </exception>
    public FlowDiagnostics Trace(IEnumerable<double> poreVolumes)
    {
        ThrowIfNull(poreVolumes);
        var problem = Snapshots.Problem;
        problem.Grid.RequireWhole(Unshared.Tracing);
        double[] given = [.. poreVolumes];
        Require(!problem.HasConvection && !problem.Boundary.IsPeriodic, "trace",
            $"Only a flow that runs downhill can be traced. Leave out the velocity, or the periodic sides.");
        Require(given.Length == problem.Grid.CellCount, "porosity",
            $"There are {given.Length} pore volumes for {problem.Grid.CellCount} cells. Give one a cell.");
        var pores = problem.Rock.NonNegativeOnActive(given,
            (volume, cell) => new("porosity", Invariant($"The pore volume is {volume} in {cell}. Give 0 or more.")));
        return new(this, pores, TracerSources());
    }

    private TracerSource[] TracerSources()
    {
        var (problem, grid) = (Snapshots.Problem, Snapshots.Problem.Grid);
        var sources = Snapshots.SourceByCell();
        double[] sinks = [.. Sinks().Select(sink => -sink)];
        var slack = NegligibleRate * sources.Concat(sinks).Max(Math.Abs);
        var named = new List<TracerSource>();
        foreach (var state in WellStates())
        {
            var well = state.Well;
            named.Add(new(well.Name, [.. well.Completions.Zip(state.Rates, (each, rate) => (grid.Number(each.Cell), rate))]));
            foreach (var (cell, rate) in well.Rate is null ? named[^1].Rates : [])
                sinks[cell] -= rate;
        }

        foreach (var side in problem.OpenSides)
        {
            var (axis, across) = (side.Normal(), Flux((Axis)side.Normal()));
            double Inflow(GridIndex cell) =>
                -side.Outward() * across[grid.Shape.Moved(axis, 1).Number(cell.Moved(axis, side.IsUpper() ? 1 : 0))];
            var cells = side.LayerOf(Box.Of(grid.Shape)).ToArray();
            named.Add(new(side.Name(), Array.ConvertAll(cells, cell => (grid.Number(cell), Inflow(cell)))));
        }

        TracerSource Rest(string name, double[] rates) =>
            new(name, [.. rates.Index().Where(each => Math.Abs(each.Item) > slack)]);
        named.AddRange(new[] { Rest("sources", sources), Rest("sinks", sinks) }.Where(each => each.Rates is not []));
        Require(named.DistinctBy(each => each.Name).Count() == named.Count, "wells",
            $"A well has the name of a side, or is called sources or sinks. Rename it.");
        return [.. named];
    }
}
