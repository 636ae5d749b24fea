namespace CemFunctional;

/// <summary>The flux T·(u₁ − u₂) through each face across one axis, towards the larger index.</summary>
/// <remarks>The faces make a lattice with one more place along that axis than there are cells. Face n is below cell n.</remarks>
internal sealed class FaceFluxes
{
    private readonly GridIndex cells;

    public FaceFluxes(Problem problem, OuterTies outer, CellPressures pressures, int axis)
    {
        Axis = axis;
        cells = problem.Grid.Local.Shape;
        Faces = cells.Moved(axis, 1);
        Weights = new double[Faces.Count];
        Fluxes = new double[Faces.Count];
        foreach (var cell in Box.Of(cells).Between(axis, 0, cells[axis] - 1))
        {
            var (next, weight) = (cell.Moved(axis, 1), outer.Across[axis].ToNext(cell));
            Set(next, weight, weight * pressures.Drop(cell, next));
        }

        if (problem.Grid.IsShared)
            SetAcrossRanks(problem.Grid.Subdomains, outer, pressures);

        foreach (var side in problem.OpenSides.Where(side => side.Normal() == axis))
        {
            foreach (var tie in outer.On(side))
                Set(side.IsUpper() ? tie.Cell.Moved(axis, 1) : tie.Cell, tie.Weight, side.Outward() * pressures.Outflow(tie));
        }

        IsPeriodic = problem.Boundary.Is(Sides.Of(axis, upper: true), SideKind.Periodic);
        foreach (var (last, first, weight) in outer.Wraps(axis))
            Set(last.Moved(axis, 1), weight, weight * (pressures.Drop(last, first) - problem.Boundary.Jumps[axis]));
        RepeatPeriodicFaces();
    }

    public int Axis { get; }

    public GridIndex Faces { get; }

    public double[] Weights { get; }

    public double[] Fluxes { get; }

    private bool IsPeriodic { get; }

    /// <summary>The mean of the fluxes through each cell's two faces, over their area.</summary>
    public static double[] Velocity(Solution solution, int axis)
    {
        var problem = solution.Snapshots.Problem;
        var grid = problem.Grid.Local;
        var across = new FaceFluxes(problem, new(problem, solution.Fine.Conditions), new(solution), axis);
        var velocity = new double[grid.CellCount];
        foreach (var cell in Box.Of(grid.Shape))
        {
            var sum = across.Fluxes[across.Faces.Number(cell)] + across.Fluxes[across.Faces.Number(cell.Moved(axis, 1))];
            velocity[grid.Shape.Number(cell)] = sum / 2 / grid.Area(cell, axis);
        }

        return velocity;
    }

    /// <summary>The numbers of the cells below and above a face. All that lies outside the grid is one more cell.</summary>
    /// <remarks>The upper of two periodic faces stands for both.</remarks>
    public (int Below, int Above) CellsAt(GridIndex face)
    {
        int Number(GridIndex place) => cells.Holds(place) ? cells.Number(place) : cells.Count;
        var above = IsPeriodic && face[Axis] == 0
            ? cells.Count
            : Number(IsPeriodic ? face.With(Axis, face[Axis] % cells[Axis]) : face);
        return (Number(face.Moved(Axis, -1)), above);
    }

    /// <summary>Gives the lower of two periodic faces the flux of the upper.</summary>
    public void RepeatPeriodicFaces()
    {
        foreach (var face in IsPeriodic ? Box.Of(Faces).Between(Axis, 0, 1) : default)
            Fluxes[Faces.Number(face)] = Fluxes[Faces.Number(face.With(Axis, cells[Axis]))];
    }

    // Two cells that conduct to each other have one datum.
    private void SetAcrossRanks(Subdomains subdomains, OuterTies outer, CellPressures pressures)
    {
        var (faces, route) = subdomains.Faces();
        var weights = Transmissibility.AcrossRanks(outer.Across, faces, route);
        var own = Array.ConvertAll(faces, face => pressures.AboveDatum(face.Place));
        var beyond = route.Carry(own);
        for (var n = 0; n < faces.Length; n++)
        {
            var (cell, axis, isUpper, _) = faces[n];
            var drop = isUpper ? own[n] - beyond[n] : beyond[n] - own[n];
            if (axis == Axis)
                Set(isUpper ? cell.Moved(axis, 1) : cell, weights[n], weights[n] * drop);
        }
    }

    // Zero is added, so that a closed face does not get −0.
    private void Set(GridIndex face, double weight, double flux)
    {
        Weights[Faces.Number(face)] = weight;
        Fluxes[Faces.Number(face)] = flux + 0.0;
    }
}

/// <summary>A solution's pressure in each cell, in two parts, so that a large datum costs its differences no digits.</summary>
internal sealed class CellPressures(Solution solution)
{
    private readonly GridIndex cells = solution.Fine.Medium.Grid.Shape;
    private readonly double[] aboveDatum = solution.AboveDatum.MeansOnCells();
    private readonly double[] data = solution.Snapshots.Datum.Values.MeansOnCells();

    public double AboveDatum(GridIndex cell) => aboveDatum[cells.Number(cell)];

    public double Drop(GridIndex from, GridIndex to)
    {
        var (first, second) = (cells.Number(from), cells.Number(to));
        return aboveDatum[first] - aboveDatum[second] + (data[first] - data[second]);
    }

    public double Outflow(OuterTie tie) => tie.Outflow(aboveDatum[cells.Number(tie.Cell)], data[cells.Number(tie.Cell)]);
}
