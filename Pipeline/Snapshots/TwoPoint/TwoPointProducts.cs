namespace CemFunctional;

/// <summary>a(v,w) by cell. A face's term is shared among the resistances that it has in series, in proportion to them.</summary>
internal static class TwoPointProducts
{
    /// <inheritdoc cref="IScheme.ProductByCell"/>
    public static double[] ByCell(SnapshotSpace snapshots, Argument v, Argument w, int axis)
    {
        var (problem, fine) = (snapshots.Problem, snapshots.Form.Fine);
        var cells = problem.Grid.Shape;
        var outer = new OuterTies(problem, fine.Conditions);
        var across = outer.Across[axis];

        // A held cell is no unknown, so only the data give it a value.
        double[] InCells(Argument f) =>
            (f.HasData ? f.Values : fine.Layout.ToField(fine.Layout.ToVector(f.Values))).MeansOnCells();
        bool IsUnknown(GridIndex cell) => fine.Medium.IsActive(cells.Number(cell));
        var (first, second) = (InCells(v), InCells(w));
        var products = new double[cells.Count];
        foreach (var cell in Box.Of(cells).Between(axis, 0, cells[axis] - 1))
        {
            var (next, weight) = (cell.Moved(axis, 1), across.ToNext(cell));
            if (weight == 0 || !(IsUnknown(cell) || IsUnknown(next)))
                continue;
            var (below, above) = (cells.Number(cell), cells.Number(next));
            var term = weight * (first[below] - first[above]) * (second[below] - second[above]);
            var halves = across.Half(cell) + across.Half(next);
            products[below] += term * (across.Half(next) / halves);
            products[above] += term * (across.Half(cell) / halves);
        }

        var ties = problem.OpenSides.Where(side => side.Normal() == axis).SelectMany(outer.On);
        foreach (var (cell, _, weight, pressure, _) in ties.Where(tie => tie.Weight > 0 && IsUnknown(tie.Cell)))
        {
            var number = cells.Number(cell);
            var term = weight * (first[number] - (v.HasData ? pressure : 0)) * (second[number] - (w.HasData ? pressure : 0));
            products[number] += term * (weight / across.Half(cell));
        }

        return products;
    }
}
