namespace CemFunctional;

/// <summary>Active cells that touch each other at a corner or an edge alone.</summary>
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

    /// <inheritdoc cref="Medium.PointContacts"/>
    public static (long Count, GridIndex First) PointContacts(Medium medium)
    {
        // A node belongs to the rank of the lowest cell around it.
        var held = medium.Grid.Subdomains;
        var grown = held.Grown();
        var (count, first) = PointContacts(held.Moved(medium.Activity, grown), grown.Own.Shape, Box.Corners(held.Shape));
        var all = held.Ranks.Count == 1 ? [] : held.Ranks.AllGather((Count: count, First: first.Plus(held.Own.Low)));
        return all is []
            ? (count, first)
            : (all.Sum(own => (long)own.Count), all.MinBy(own => (own.Count == 0, own.First.Z, own.First.Y, own.First.X)).First);
    }

    private static (int Count, GridIndex First) PointContacts(bool[] isActive, GridIndex shape, Box around)
    {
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
                Masks.SetBit(active, n, isActive.AsSpan(shape.Number(lowest.Plus(lines[n])), shape.X));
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
