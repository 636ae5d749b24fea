namespace CemFunctional.Numerics;

/// <summary>A value on each cell of a lattice, stored at the cell's lowest node, where stencils take their weights.</summary>
internal readonly record struct CellValues(GridIndex Nodes, double[] Values)
{
    /// <summary>The mean over some steps from each cell's lowest node. Nodes that start no cell hold nothing of use.</summary>
    public static CellValues Means(ReadOnlySpan<double> nodal, GridIndex nodes, Box steps)
    {
        var sums = new double[nodal.Length];
        foreach (var step in steps)
            Vectors.AddMultiple(sums, 1.0 / steps.Count, nodal[nodes.Number(step)..]);
        return new(nodes, sums);
    }

    /// <summary>The mean rise along an axis from each cell's lower corners to its upper.</summary>
    public static CellValues Rises(ReadOnlySpan<double> nodal, GridIndex nodes, int axis)
    {
        // Differences first, so that a large common part cancels exactly.
        var rises = new double[nodal.Length];
        Vectors.AddMultiple(rises, 1, nodal[nodes.Stride(axis)..]);
        Vectors.AddMultiple(rises, -1, nodal);
        return Means(rises, nodes, Box.Corners(nodes).Between(axis, 0, 1));
    }

    /// <summary>
    /// A box of cells' values from a cell array, each times factor(axis, cell) for each axis. An empty field counts as ones.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static CellValues Of(
        GridIndex nodes, Box cells, GridIndex grid, ReadOnlySpan<double> field, Func<int, int, double> factor)
    {
        var values = new double[nodes.Count];
        var lines = new double[3][];
        for (var axis = 0; axis < 3; axis++)
        {
            lines[axis] = new double[cells.Shape[axis]];
            for (var cell = 0; cell < lines[axis].Length; cell++)
                lines[axis][cell] = factor(axis, cells.Low[axis] + cell);
        }
        var (x, y, z) = (lines[0], lines[1], lines[2]);
        foreach (var line in Box.Of(cells.Shape).Lines())
        {
            var to = values.AsSpan(nodes.Number(line), x.Length);
            var from = field.IsEmpty ? default : field.Slice(grid.Number(cells.Low.Plus(line)), x.Length);
            var across = y[line.Y] * z[line.Z];
            for (var n = 0; n < to.Length; n++)
                to[n] = x[n] * across * (from.IsEmpty ? 1 : from[n]);
        }
        return new(nodes, values);
    }

    /// <summary>Writes the values into a box of cells of a cell array.</summary>
    public void CopyTo(Box cells, GridIndex grid, Span<double> field)
    {
        foreach (var line in Box.Of(cells.Shape).Lines())
            Values.AsSpan(Nodes.Number(line), cells.Shape.X).CopyTo(field[grid.Number(cells.Low.Plus(line))..]);
    }
}
