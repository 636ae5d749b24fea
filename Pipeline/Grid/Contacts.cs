namespace CemFunctional;

/// <summary>How active cells touch each other.</summary>
internal static class Contacts
{
    private const int CellsAtNode = 8;

    /// <summary>
    /// Says where active cells meet at a corner or an edge alone. They share a node there, through which fluid can pass.
    /// </summary>
    public static string? Warning(Medium medium, Func<string, string> nameOf)
    {
        var (count, first) = medium.PointContacts;
        if (count == 0)
            return null;
        return Invariant($"Active cells touch only at a corner or an edge at {count:N0} of the grid's nodes, ")
            + $"first beside {medium.Grid.Name(first)}. In the dg scheme fluid can leak there, less so with {nameOf("refine")}. "
            + $"If it must not, make one of the two cells inactive, or give {nameOf("two-point")}.";
    }

    /// <summary>
    /// Whether a path through cell faces, permeable and not sealed across each, joins the two sides along an axis.
    /// </summary>
    public static bool Crosses(Medium medium, Axis axis)
    {
        if (IsOpen(medium))
            return true;
        var shape = medium.Grid.Shape;
        var along = (int)axis;
        var sets = new DisjointSets(shape.Count + 2);
        var lowerSide = shape.Count;
        var upperSide = shape.Count + 1;
        for (var across = 0; across < medium.Grid.Dimension; across++)
        {
            var permeability = medium.Permeability((Axis)across);
            var multipliers = medium.GivenMultipliers(across);
            var stride = shape.Stride(across);
            foreach (var cell in Box.Of(shape))
            {
                var number = shape.Number(cell);
                if (permeability[number] == 0)
                    continue;
                var below = number - stride;
                if (cell[across] > 0 && permeability[below] > 0 && (multipliers.IsEmpty || multipliers[below] > 0))
                    sets.Join(number, below);
                if (across == along && cell[along] == 0)
                    sets.Join(number, lowerSide);
                if (across == along && cell[along] == shape[along] - 1)
                    sets.Join(number, upperSide);
            }
        }
        return sets.Find(lowerSide) == sets.Find(upperSide);
    }

    /// <summary>Whether fluid can pass through every face between two cells.</summary>
    /// <remarks>A medium of given transmissibilities is taken not to be open.</remarks>
    public static bool IsOpen(Medium medium)
    {
        if (medium.HasTies)
            return false;
        for (var axis = 0; axis < medium.Grid.Dimension; axis++)
        {
            if (medium.Permeability((Axis)axis).AsSpan().Contains(0) || medium.GivenMultipliers(axis).AsSpan().Contains(0))
                return false;
        }
        return true;
    }

    /// <inheritdoc cref="Medium.PointContacts"/>
    public static (int Count, GridIndex First) PointContacts(Medium medium)
    {
        var shape = medium.Grid.Shape;
        var around = Box.Corners(shape);
        var lines = around.Lines().ToArray();
        bool[] isSplit = [.. Enumerable.Range(0, 1 << CellsAtNode).Select(IsSplit)];

        // For each place along x, a bit for each line of cells around a line of nodes.
        Span<byte> active = new byte[shape.X + 1];
        var nodesInLine = shape.X + 1 - around.High.X;
        var count = 0;
        GridIndex first = default;
        foreach (var lowest in Box.Of(shape.Minus(around.High).Shifted(1)).Lines())
        {
            active.Clear();
            for (var n = 0; n < lines.Length; n++)
                Masks.SetBit(active, n, medium.ActiveIn(lowest.Plus(lines[n])));
            for (var x = 0; x < nodesInLine; x++)
            {
                if (isSplit[active[x] | active[x + 1] << (CellsAtNode / 2)] && count++ == 0)
                    first = lowest with { X = x };
            }
        }
        return (count, first);
    }

    // Whether the active cells around a node, one to a bit, fall into several groups that no face joins.
    private static bool IsSplit(int active)
    {
        bool IsActive(int cell) => (active >> cell & 1) == 1;
        var sets = new DisjointSets(CellsAtNode);
        for (var cell = 0; cell < CellsAtNode; cell++)
        {
            for (var step = 1; step < CellsAtNode; step *= 2)
            {
                var neighbour = cell ^ step;
                if (IsActive(cell) && IsActive(neighbour))
                    sets.Join(cell, neighbour);
            }
        }
        return sets.Number(IsActive).Count > 1;
    }
}
