using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>The flux through each face of this rank's cells across one axis, towards the larger index.</summary>
/// <remarks>The faces make a lattice with one more place along that axis than there are cells. Face n is below cell n.</remarks>
internal sealed class FaceFluxes
{
    private readonly CellFlows flows;
    private readonly GridIndex cells;
    private readonly int axis;

    // The first and the last plane of faces. Those between them are worked out when they are asked for.
    private readonly double[] ends;

    public FaceFluxes(CellFlows flows, int axis)
    {
        this.flows = flows;
        this.axis = axis;
        var (problem, terms) = (flows.Solution.Snapshots.Problem, flows.Solution.Snapshots.Terms);
        var (grid, wraps) = (problem.Grid.Local, problem.Boundary.IsPeriodic);
        cells = grid.Shape;
        ends = new double[cells.With(axis, 2).Count];
        foreach (var side in (ReadOnlySpan<Side>)[Sides.Of(axis, upper: false), Sides.Of(axis, upper: true)])
        {
            void Add(GridIndex cell, double outflow) =>
                ends[cells.With(axis, 2).Number(cell.With(axis, side.IsUpper() ? 1 : 0))] += side.Outward() * outflow;
            var (weights, layer) = (flows.Connections.Beyond(side, wraps), side.LayerOf(Box.Of(cells)));
            var beyond = grid.Subdomains.Beyond(axis, side.IsUpper(), wraps, flows.Pressure);
            var jump = grid.Layer(side).IsEmpty ? 0 : side.Outward() * problem.Boundary.Jumps[axis];
            for (var n = 0; n < weights.Length; n++)
            {
                // Only one process alone has a balancing flow, and there a cell's partner lies at the other end of its line.
                var (cell, partner) = (layer[n], side.Opposite().LayerOf(Box.Of(cells))[n]);
                if (weights[n] > 0)
                    Add(cell, weights[n] * (flows.Pressure(cell) - beyond[n] - jump - flows.Balancing(cell, partner)));
            }

            foreach (var term in Array.FindAll(terms.Others, term => term.Row == (BudgetRow)side))
                flows.ForOutflows(term, Add);
        }
    }

    /// <summary>For an active cell, the mean of the plain fluxes through its two faces, over their area.</summary>
    public static Func<GridIndex, double> Velocity(Solution solution, int axis)
    {
        var (faces, grid) = (new FaceFluxes(new(solution, balancing: null), axis), solution.Fine.Medium.Grid);
        return [MethodImpl(MethodImplOptions.AggressiveOptimization)] (cell) =>
            (faces.At(cell) + faces.At(cell.Moved(axis, 1))) / 2 / grid.Area(cell, axis);
    }

    /// <summary>Zero is added to a flux, so that a closed face does not get −0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(GridIndex face)
    {
        if (face[axis] == 0 || face[axis] == cells[axis])
            return ends[cells.With(axis, 2).Number(face.With(axis, Math.Sign(face[axis])))];
        var below = face.Moved(axis, -1);
        var weight = flows.Connections.ToNext(below, axis);
        return weight == 0 ? 0 : weight * flows.Drop(below, face) + 0.0;
    }
}
