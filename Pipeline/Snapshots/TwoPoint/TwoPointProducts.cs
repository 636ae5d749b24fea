namespace CemFunctional;

/// <summary>a(v,w) by cell. A face's term is shared among the resistances that it has in series, in proportion to them.</summary>
internal static class TwoPointProducts
{
    /// <inheritdoc cref="IScheme.ProductByCell"/>
    public static double[] ByCell(SnapshotSpace snapshots, Argument v, Argument w, int axis)
    {
        var (problem, fine) = (snapshots.Problem, snapshots.Form.Fine);
        var cells = problem.Grid.Shape;
        var connections = ((TwoPointDiffusion)fine.Terms.Diffusion).Connections;
        double Half(GridIndex cell) => connections.Half(cell, axis);

        // A held cell is no unknown, so only the data give it a value.
        double[] InCells(Argument f) =>
            (f.HasData ? f.Values : fine.Layout.ToField(fine.Layout.ToVector(f.Values))).MeansOnCells();
        var (first, second) = (InCells(v), InCells(w));
        var products = new double[cells.Count];
        foreach (var cell in Box.Of(cells).Between(axis, 0, cells[axis] - 1))
        {
            var (next, weight) = (cell.Moved(axis, 1), connections.ToNext(cell, axis));
            if (weight == 0 || !(fine.Layout.IsFree(cell) || fine.Layout.IsFree(next)))
                continue;
            var (below, above) = (cells.Number(cell), cells.Number(next));
            var term = weight * (first[below] - first[above]) * (second[below] - second[above]);
            var halves = Half(cell) + Half(next);
            products[below] += term * (Half(next) / halves);
            products[above] += term * (Half(cell) / halves);
        }

        foreach (var side in snapshots.Terms.Others.Where(term => term.Row.IsSide() && ((Side)term.Row).Normal() == axis))
        {
            foreach (var (n, (node, weight)) in side.Ground.Index())
            {
                var (number, pressure) = (fine.Nodes.PlaceOf(node), side.Pressure(n));
                var term = weight * (first[number] - (v.HasData ? pressure : 0)) * (second[number] - (w.HasData ? pressure : 0));
                products[number] += term * (weight / Half(cells.Place(number)));
            }
        }

        return products;
    }
}
