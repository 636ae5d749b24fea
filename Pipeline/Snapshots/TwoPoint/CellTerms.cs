namespace CemFunctional;

/// <summary>Makes the two-point scheme's terms in which each cell has the outflow conductance·(u − p) − inflow.</summary>
internal sealed class CellTerms(Problem problem, TwoPointDiffusion diffusion)
{
    private readonly NodeLayout layout = diffusion.Layout;
    private readonly CellConnections connections = diffusion.Connections;
    private readonly Grid grid = diffusion.Medium.Grid;
    private readonly Dictionary<GridIndex, double> held = problem.HeldPressures();

    /// <summary>A side, with its values taken at the centres of the faces.</summary>
    public Term OnSide(Side side)
    {
        var samples = new SideSamples(problem, side);
        var exchanges = new List<Exchange>();
        foreach (var cell in samples.Cells)
        {
            // A Robin side's h·area is in series with the cell's own half.
            var conductance = samples.Kind switch
            {
                SideKind.Pressure => connections.ToSide(cell, side),
                SideKind.Robin => Vectors.InSeries(connections.ToSide(cell, side), samples.Conductance(cell)),
                _ => 0,
            };
            if (conductance > 0)
            {
                exchanges.Add(new(cell, conductance, samples.Value(cell)));
            }
            else if (samples.Kind == SideKind.Inflow && samples.IsActive(cell))
            {
                var (area, atCentre, mean) = (samples.Area(cell), samples.Value(cell), samples.AtGaussPoints(cell).Average());
                exchanges.Add(new(cell, Inflow: atCentre * area, Error: (mean - atCentre) * area));
            }
        }

        return Of("boundary", (BudgetRow)side, exchanges) with
        {
            IsGrounded = samples.Kind != SideKind.Inflow,
            IsDirichlet = samples.Kind == SideKind.Pressure,
        };
    }

    /// <summary>Some cells that a conductance joins to a pressure.</summary>
    public Term Joined(string name, IEnumerable<FixedCell> cells, bool isSink)
    {
        var exchanges = cells.Where(each => !each.IsHeld)
            .Select(each => new Exchange(each.Cell.Minus(grid.Origin), each.Conductance, each.Pressure));
        return Of(name, BudgetRow.FixedCells, exchanges) with { IsGrounded = true, IsSink = isSink };
    }

    /// <summary>The connections between held cells and free ones.</summary>
    public Term BesideHeldCells()
    {
        var (sides, cells) = (Sides.Of(grid), Box.Of(grid.Shape));
        var toOtherRanks = Array.ConvertAll(sides, side => connections.Beyond(side));
        var exchanges = new List<Exchange>();
        foreach (var (place, pressure) in held)
        {
            var own = place.Minus(grid.Origin);
            foreach (var side in sides)
            {
                var (axis, cell) = (side.Normal(), own.Moved(side.Normal(), -side.Outward()));
                if (cells.Holds(cell))
                {
                    exchanges.Add(new(cell, Pressure: pressure, Conductance: cells.Holds(own)
                        ? connections.ToNext(side.IsUpper() ? cell : own, axis)
                        : toOtherRanks[(int)side][side.LayerOf(cells).Number(cell)]));
                }
            }

            foreach (var (_, to, weight) in connections.LinksFrom(Box.At(own)))
                exchanges.Add(new(to, weight, pressure));
        }

        return Of("set of held cells", BudgetRow.FixedCells, exchanges) with { IsGrounded = true };
    }

    /// <summary>Given rates into some cells.</summary>
    public Term Inflows(IEnumerable<Well> rates) =>
        Of("source", BudgetRow.Sources, rates.Select(each => new Exchange(each.Cell.Minus(grid.Origin), Inflow: each.Rate)));

    /// <summary>The rates out of this rank's held cells, from a function of a cell and its pressure.</summary>
    public HeldOutflow[] FromHeldCells(Func<GridIndex, double, double> rate) => held.Count == 0 ? [] :
    [
        .. from each in held
           let cell = each.Key.Minus(grid.Origin)
           where grid.Shape.Holds(cell)
           select new HeldOutflow(cell, rate(cell, each.Value)),
    ];

    private Term Of(string name, BudgetRow row, IEnumerable<Exchange> exchanges)
    {
        List<GroundEdge> ground = [];
        List<double> pressures = [];
        List<Inflow> inflows = [];
        List<HeldOutflow> known = [];
        foreach (var (cell, conductance, pressure, inflow, error) in exchanges)
        {
            if (!grid.Shape.Holds(cell) || (conductance == 0 && inflow == 0 && error == 0))
                continue;
            if (!layout.IsFree(cell))
            {
                known.Add(new(cell, conductance * (held[cell.Plus(grid.Origin)] - pressure) - inflow));
            }
            else if (conductance == 0)
            {
                inflows.Add(new(layout.NodeAt(cell), inflow, error));
            }
            else
            {
                ground.Add(new(layout.NodeAt(cell), conductance));
                pressures.Add(pressure);
            }
        }

        return new(layout, name, row)
        {
            Ground = [.. ground],
            Pressures = [.. pressures],
            Inflows = [.. inflows],
            HeldOutflows = [.. known],
        };
    }

    // The cell counts from this rank's first, and may be another rank's. The error is that of the inflow's quadrature.
    private sealed record Exchange(GridIndex Cell, double Conductance = 0, double Pressure = 0, double Inflow = 0,
        double Error = 0);
}
