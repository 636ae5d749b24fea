namespace CemFunctional;

/// <summary>Continuous functions that take the sides' pressures. Any of them has at least the true energy.</summary>
internal static class Conforming
{
    /// <summary>CCᵀDu, with its values on the Dirichlet sides set. Both are relative to the datum.</summary>
    public static Field Of(SnapshotSpace snapshots, Field u)
    {
        var pressures = snapshots.Datum.Pressures;
        var continuous = snapshots.Form.Gluing.GluedOnWhole(u);
        foreach (var face in snapshots.Form.SideFaces())
        {
            var values = continuous.On(face.Own.Place).AsSpan();
            var datum = pressures.Datum.On(face.Own.Place);
            foreach (var node in new Edge(face.Own.Shape, face.Side.Normal(), face.Side.IsUpper()).Nodes)
                values[node] = pressures.On(face.Side) - (datum.Count == 0 ? 0 : datum[node]);
        }
        return continuous;
    }

    /// <summary>From cell pressures: each unknown takes the mean of its cells', weighted by their conductances.</summary>
    public static Field Averaged(SnapshotSpace snapshots, double[] pressures)
    {
        var form = snapshots.Form;
        var coarse = form.Coarse;
        return Field.Build(coarse.Whole, form.Workers, (place, means) =>
        {
            var block = form[place];
            var weights = block.Conductances(0);
            for (var axis = 1; axis < coarse.Grid.Dimension; axis++)
                Vectors.AddMultiple(weights.Values, 1, block.Conductances(axis).Values);
            var weighted = CellValues.Of(block.Shape, block.Cells, coarse.Grid.Shape, pressures, (_, _) => 1);
            Vectors.Multiply(weighted.Values, weighted.Values, weights.Values);
            var totals = new double[means.Length];
            weights.Spread(totals, coarse.CellUnknowns, _ => 1);
            weighted.Spread(means, coarse.CellUnknowns, _ => 1);
            for (var unknown = 0; unknown < means.Length; unknown++)
                means[unknown] = totals[unknown] > 0 ? means[unknown] / totals[unknown] : 0;
        });
    }
}
