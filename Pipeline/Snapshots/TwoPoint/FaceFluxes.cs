using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>The flux T·(u₁ − u₂) through each face across one axis, towards the larger index.</summary>
/// <remarks>The faces make a lattice with one more place along that axis than there are cells. Face n is below cell n.</remarks>
internal sealed class FaceFluxes
{
    private readonly GridIndex cells;
    private readonly int axis;
    private readonly bool isPeriodic;
    private readonly Transmissibility across;
    private readonly CellPressures pressures;

    // The first and the last plane of faces. Those between them are worked out when they are asked for.
    private readonly (double Weight, double Flux)[] ends;

    public FaceFluxes(Problem problem, OuterTies outer, CellPressures pressures, int axis)
    {
        this.axis = axis;
        this.pressures = pressures;
        cells = problem.Grid.Local.Shape;
        across = outer.Across[axis];
        isPeriodic = problem.Boundary.Is(Sides.Of(axis, upper: true), SideKind.Periodic);
        Faces = cells.Moved(axis, 1);
        ends = new (double, double)[cells.With(axis, 2).Count];
        if (problem.Grid.IsShared)
            SetAcrossRanks(problem.Grid.Subdomains, outer);
        foreach (var side in problem.OpenSides.Where(side => side.Normal() == axis))
        {
            foreach (var tie in outer.On(side))
                Set(tie.Cell, side.IsUpper(), tie.Weight, side.Outward() * tie.Outflow(pressures));
        }

        foreach (var (last, first, weight) in outer.Wraps(axis))
        {
            var flux = weight * (pressures.Drop(last, first) - problem.Boundary.Jumps[axis]);
            Set(last, isUpper: true, weight, flux);
            Set(first, isUpper: false, weight: 0, flux);
        }
    }

    public GridIndex Faces { get; }

    /// <summary>For an active cell, the mean of the fluxes through its two faces, over their area.</summary>
    public static Func<GridIndex, double> Velocity(Solution solution, int axis)
    {
        var problem = solution.Snapshots.Problem;
        var grid = problem.Grid.Local;
        var faces = new FaceFluxes(problem, new(problem, solution.Fine.Conditions), solution.InCells, axis);
        return [MethodImpl(MethodImplOptions.AggressiveOptimization)] (cell) =>
            (faces.At(cell).Flux + faces.At(cell.Moved(axis, 1)).Flux) / 2 / grid.Area(cell, axis);
    }

    /// <summary>A face's transmissibility and its flux. Zero is added to that, so that a closed face does not get −0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double Weight, double Flux) At(GridIndex face)
    {
        if (face[axis] == 0 || face[axis] == cells[axis])
            return ends[cells.With(axis, 2).Number(face.With(axis, Math.Sign(face[axis])))];
        var below = face.Moved(axis, -1);
        var weight = across.ToNext(below);
        return (weight, weight == 0 ? 0 : weight * pressures.Drop(below, face) + 0.0);
    }

    /// <summary>The numbers of the cells below and above a face. All that lies outside the grid is one more cell.</summary>
    /// <remarks>The upper of two periodic faces stands for both.</remarks>
    public (int Below, int Above) CellsAt(GridIndex face)
    {
        int Number(GridIndex place) => cells.Holds(place) ? cells.Number(place) : cells.Count;
        var above = isPeriodic && face[axis] == 0
            ? cells.Count
            : Number(isPeriodic ? face.With(axis, face[axis] % cells[axis]) : face);
        return (Number(face.Moved(axis, -1)), above);
    }

    /// <summary>Gives the lower of two periodic faces the flux of the upper, in an array that the caller owns.</summary>
    public double[] RepeatPeriodicFaces(double[] fluxes)
    {
        foreach (var face in isPeriodic ? Box.Of(Faces).Between(axis, 0, 1) : default)
            fluxes[Faces.Number(face)] = fluxes[Faces.Number(face.With(axis, cells[axis]))];
        return fluxes;
    }

    // Two cells that conduct to each other have one datum.
    private void SetAcrossRanks(Subdomains subdomains, OuterTies outer)
    {
        var (faces, route) = subdomains.Faces();
        var weights = Transmissibility.AcrossRanks(outer.Across, faces, route);
        var own = Array.ConvertAll(faces, face => pressures.Parts(face.Place).AboveDatum);
        var beyond = route.Carry(own);
        for (var n = 0; n < faces.Length; n++)
        {
            var drop = faces[n].IsUpper ? own[n] - beyond[n] : beyond[n] - own[n];
            if (faces[n].Axis == axis)
                Set(faces[n].Place, faces[n].IsUpper, weights[n], weights[n] * drop);
        }
    }

    private void Set(GridIndex cell, bool isUpper, double weight, double flux) =>
        ends[cells.With(axis, 2).Number(cell.With(axis, isUpper ? 1 : 0))] = (weight, flux + 0.0);
}
