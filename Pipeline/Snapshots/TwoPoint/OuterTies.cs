namespace CemFunctional;

/// <summary>A cell's outflow weight·(u − pressure) − inflow through an outlet.</summary>
internal readonly record struct OuterTie(GridIndex Cell, Outlet Outlet, double Weight, double Pressure, double Inflow = 0)
{
    public double Outflow(double aboveDatum, double datum) => Weight * (aboveDatum + (datum - Pressure)) - Inflow;

    public double Outflow(CellPressures pressures)
    {
        var (aboveDatum, datum) = pressures.Parts(Cell);
        return Outflow(aboveDatum, datum);
    }
}

/// <summary>A problem's conditions in the two-point scheme, on all of its active cells, the held ones too.</summary>
internal sealed class OuterTies(Problem problem, Conditions conditions)
{
    public Transmissibility[] Across { get; } = Transmissibility.ByAxis(problem.Medium.Local);

    private Grid Grid => problem.Grid.Local;

    /// <summary>Those of a side, with its values taken at the centres of the faces. A periodic side has none.</summary>
    public List<OuterTie> On(Side side)
    {
        var samples = new SideSamples(problem, side);
        var ties = new List<OuterTie>();
        foreach (var cell in samples.Kind == SideKind.Periodic ? default : samples.Cells)
        {
            if (samples.Kind == SideKind.Inflow && samples.IsActive(cell))
                ties.Add(new(cell, (Outlet)side, Weight: 0, Pressure: 0, samples.Value(cell) * samples.Area(cell)));
            else if (Weight(samples, side, cell) is > 0 and var weight)
                ties.Add(new(cell, (Outlet)side, weight, samples.Value(cell)));
        }

        return ties;
    }

    /// <summary>Those of the cells that are tied to a pressure.</summary>
    public IEnumerable<OuterTie> OfTiedCells() => problem.FixedCells
        .Where(each => each is { IsHeld: false, Conductance: > 0 })
        .Select(each => new OuterTie(each.Cell, Outlet.FixedCells, each.Conductance, each.Pressure));

    /// <summary>The transmissibilities and links from each held cell, as ties of the cells at their other ends.</summary>
    public IEnumerable<OuterTie> ToHeldCells() =>
        from held in problem.FixedCells.Where(each => each.IsHeld).DistinctBy(each => each.Cell)
        from link in LinksFrom(held.Cell)
        where link.Transmissibility > 0
        select new OuterTie(link.To, Outlet.FixedCells, link.Transmissibility, held.Pressure);

    /// <summary>c·volume, to the pressure 0.</summary>
    public OuterTie OfReaction(int cell) => new(Grid.Cell(cell), Outlet.Reaction,
        problem.Reaction.IsEmpty ? 0 : problem.Reaction[cell] * Grid.Volume(Grid.Cell(cell)), Pressure: 0);

    /// <summary>The ties from the last cells along an axis to the first, if its sides are periodic.</summary>
    public List<Link> Wraps(int axis)
    {
        var upper = Sides.Of(axis, upper: true);
        var wraps = new List<Link>();
        foreach (var last in problem.Boundary.Is(upper, SideKind.Periodic) ? upper.LayerOf(Box.Of(Grid.Shape)) : default)
        {
            var first = last.With(axis, 0);
            if (Vectors.InSeries(Across[axis].Half(last), Across[axis].Half(first)) is > 0 and var weight)
                wraps.Add(new(last, first, weight));
        }

        return wraps;
    }

    // A Robin side's h·area is in series with the cell's own half.
    private double Weight(SideSamples samples, Side side, GridIndex cell) => samples.Kind switch
    {
        SideKind.Pressure => Across[side.Normal()].ToSide(cell, side),
        SideKind.Robin =>
            Vectors.InSeries(Across[side.Normal()].ToSide(cell, side), conditions.Robin(side)[samples.Cells.Number(cell)]),
        _ => 0,
    };

    private IEnumerable<Link> LinksFrom(GridIndex cell)
    {
        for (var axis = 0; axis < Grid.Dimension; axis++)
        {
            if (cell[axis] > 0)
                yield return new(cell, cell.Moved(axis, -1), Across[axis].ToNext(cell.Moved(axis, -1)));
            if (cell[axis] + 1 < Grid.Shape[axis])
                yield return new(cell, cell.Moved(axis, 1), Across[axis].ToNext(cell));
        }

        foreach (var link in problem.Medium.Transmissibilities?.From(Grid.Number(cell)) ?? [])
            yield return link;
    }
}
