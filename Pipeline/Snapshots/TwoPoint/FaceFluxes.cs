namespace CemFunctional;

/// <summary>The flux T·(u₁ − u₂) through each face across one axis, towards the larger index.</summary>
/// <remarks>The faces make a lattice with one more place along that axis than there are cells. Face n is below cell n.</remarks>
internal sealed class FaceFluxes
{
    private readonly int axis;
    private readonly GridIndex cells, faces;
    private readonly double[] weights, fluxes;

    private FaceFluxes(Solution solution, int axis)
    {
        var problem = solution.Snapshots.Problem;
        this.axis = axis;
        cells = problem.Grid.Shape;
        faces = cells.Moved(axis, 1);
        weights = Weights(problem);
        fluxes = new double[faces.Count];

        // Cells that a face joins have one datum.
        var pressures = solution.AboveDatum.MeansOnCells();
        var datum = solution.Snapshots.Datum;
        var data = datum.Values.MeansOnCells();
        var onLowerSide = datum.PressureOn(Sides.Of(axis, upper: false));
        var onUpperSide = datum.PressureOn(Sides.Of(axis, upper: true));
        foreach (var face in Box.Of(faces))
        {
            var (below, above) = (CellAt(face.Moved(axis, -1)), CellAt(face));
            var before = below < cells.Count ? pressures[below] : onLowerSide - data[above];
            var after = above < cells.Count ? pressures[above] : onUpperSide - data[below];
            // Zero is added, so that a closed face does not get −0.
            fluxes[faces.Number(face)] = weights[faces.Number(face)] * (before - after) + 0.0;
        }
    }

    /// <summary>The mean of the fluxes through each cell's two faces, over their area.</summary>
    public static double[] Velocity(Solution solution, int axis)
    {
        var grid = solution.Snapshots.Problem.Grid;
        var across = new FaceFluxes(solution, axis);
        var widths = grid.Widths((Axis)axis);
        var velocity = new double[grid.CellCount];
        foreach (var cell in Box.Of(grid.Shape))
        {
            var sum = across.fluxes[across.faces.Number(cell)] + across.fluxes[across.faces.Number(cell.Moved(axis, 1))];
            velocity[grid.Shape.Number(cell)] = sum / 2 * widths[cell[axis]] / grid.Volume(cell);
        }
        return velocity;
    }

    /// <summary>
    /// The fluxes across every axis and then along the links, with each cell's residual routed away along the largest
    /// transmissibilitys.
    /// </summary>
    public static double[][] Balanced(Solution solution)
    {
        var grid = solution.Snapshots.Problem.Grid;
        FaceFluxes[] byAxis = [.. Enumerable.Range(0, grid.Dimension).Select(axis => new FaceFluxes(solution, axis))];
        var links = solution.Snapshots.Problem.Medium.Links;
        var count = byAxis.Sum(across => across.faces.Count) + links.Length;
        var network = new EdgeList(grid.CellCount + 1, new int[count], new int[count], new double[count]);
        var flows = new double[count];
        var edge = 0;
        foreach (var across in byAxis)
        {
            across.weights.CopyTo(network.Weights, edge);
            across.fluxes.CopyTo(flows, edge);
            foreach (var face in Box.Of(across.faces))
            {
                network.From[edge] = across.CellAt(face.Moved(across.axis, -1));
                network.To[edge++] = across.CellAt(face);
            }
        }
        var pressures = links.IsEmpty ? [] : solution.AboveDatum.MeansOnCells();
        foreach (var (from, to, weight) in links)
        {
            network.From[edge] = grid.Number(from);
            network.To[edge] = grid.Number(to);
            network.Weights[edge] = weight;
            flows[edge++] = weight * (pressures[grid.Number(from)] - pressures[grid.Number(to)]) + 0.0;
        }
        network.Balance(flows, solution.Snapshots.SourceLoad.MeansOnCells());

        edge = 0;
        foreach (var across in byAxis)
        {
            flows.AsSpan(edge, across.fluxes.Length).CopyTo(across.fluxes);
            edge += across.fluxes.Length;
        }
        return [.. byAxis.Select(across => across.fluxes), flows[edge..]];
    }

    // All that lies outside the grid is one more node.
    private int CellAt(GridIndex place) => cells.Holds(place) ? cells.Number(place) : cells.Count;

    private double[] Weights(Problem problem)
    {
        var all = new double[faces.Count];
        var across = Transmissibility.ByAxis(problem.Medium)[axis];
        foreach (var cell in Box.Of(cells).Between(axis, 0, cells[axis] - 1))
            all[faces.Number(cell.Moved(axis, 1))] = across.ToNext(cell);
        foreach (var side in problem.PressureSides.Where(side => side.Normal() == axis))
        {
            foreach (var cell in side.LayerOf(Box.Of(cells)))
                all[faces.Number(side.IsUpper() ? cell.Moved(axis, 1) : cell)] = across.Half(cell);
        }
        return all;
    }
}
