namespace CemFunctional;

/// <summary>How active cells touch each other.</summary>
internal static class Contacts
{
    /// <summary>
    /// Says where active cells meet at a corner or an edge alone. They share a node there, through which fluid can pass.
    /// </summary>
    public static string? Warning(Medium medium)
    {
        var (grid, count, first) = (medium.Grid, 0, default(GridIndex));
        if (medium.ActiveCells == grid.CellCount)
            return null;
        var around = Box.Corners(grid.Shape);
        var (steps, isSplit) = (around.ToArray(), new bool?[256]);
        foreach (var lowest in Box.Of(grid.Shape.Minus(around.High).Shifted(1)))
        {
            var active = 0;
            for (var n = 0; n < steps.Length; n++)
                active |= medium.IsActive(grid.Shape.Number(lowest.Plus(steps[n]))) ? 1 << n : 0;
            if ((isSplit[active] ??= IsSplit(active)) && count++ == 0)
                first = lowest;
        }
        return count == 0 ? null
            : Invariant($"Active cells touch only at a corner or an edge at {count:N0} of the grid's nodes, ")
            + $"first beside {grid.Name(first)}. Fluid can leak through such a contact, less so with --refine. "
            + "If it must not, make one of the two cells inactive.";
    }

    /// <summary>Whether a path through cell faces, permeable across each, joins the two sides along an axis.</summary>
    public static bool Crosses(Medium medium, Axis axis)
    {
        var (shape, along) = (medium.Grid.Shape, (int)axis);
        var (sets, lower, upper) = (new DisjointSets(shape.Count + 2), shape.Count, shape.Count + 1);
        for (var across = 0; across < medium.Grid.Dimension; across++)
        {
            var (permeability, stride, number) = (medium.Permeability((Axis)across), shape.Stride(across), -1);
            foreach (var cell in Box.Of(shape))
            {
                if (permeability[++number] == 0)
                    continue;
                if (cell[across] > 0 && permeability[number - stride] > 0)
                    sets.Join(number, number - stride);
                if (across == along && cell[along] == 0)
                    sets.Join(number, lower);
                if (across == along && cell[along] == shape[along] - 1)
                    sets.Join(number, upper);
            }
        }
        return sets.Find(lower) == sets.Find(upper);
    }

    // Whether the active cells around a node, one to a bit, fall into several groups that no face joins.
    private static bool IsSplit(int active)
    {
        var sets = new DisjointSets(8);
        for (var cell = 0; cell < 8; cell++)
        {
            for (var step = 1; step < 8; step *= 2)
            {
                if ((active >> cell & active >> (cell ^ step) & 1) == 1)
                    sets.Join(cell, cell ^ step);
            }
        }
        return sets.Number(cell => (active >> cell & 1) == 1).Count > 1;
    }
}
