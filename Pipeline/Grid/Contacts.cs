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
        var sets = JoinedThroughFaces(medium);
        var permeability = medium.Permeability(axis);
        for (var end = 0; end < 2; end++)
        {
            foreach (var cell in medium.Grid.Layer(Sides.Of((int)axis, upper: end == 1)))
            {
                if (permeability[shape.Number(cell)] > 0)
                    sets.Join(shape.Number(cell), shape.Count + end);
            }
        }

        var (lower, upper) = (sets.Find(shape.Count), sets.Find(shape.Count + 1));
        var crossesRanks = medium.Grid.IsShared && AreJoinedAcrossRanks(medium, sets, lower, upper);
        return medium.Grid.Communicator.Any(lower == upper || crossesRanks);
    }

    /// <summary>
    /// Whether such a path leads from a cell to its own image further along an axis, once the box tiles all space.
    /// </summary>
    public static bool WindsRound(Medium medium, Axis axis)
    {
        medium.Grid.RequireWhole("sides", "Periodic sides");
        if (IsOpen(medium))
            return true;
        (int First, int Last)[] Wraps(Axis across) => Array.FindAll(LineEnds(medium.Grid.Shape, (int)across),
            ends => medium.Permeability(across)[ends.First] > 0 && medium.Permeability(across)[ends.Last] > 0);
        var sets = JoinedThroughFaces(medium);
        foreach (var (first, last) in medium.Grid.Axes.Remove(axis).SelectMany(Wraps))
            sets.Join(first, last);

        // Each set is put in the tile where a path first reaches it. One that is reached in two tiles has been wound round to.
        var steps = Wraps(axis).Select(ends => (First: sets.Find(ends.First), Last: sets.Find(ends.Last))).Distinct()
            .SelectMany(ends =>
                new[] { (From: ends.Last, To: ends.First, Tiles: 1), (From: ends.First, To: ends.Last, Tiles: -1) })
            .ToLookup(step => step.From);
        var tiles = new Dictionary<int, int>();
        var waiting = new Stack<(int Set, int Tile)>();
        foreach (var start in steps.Select(group => group.Key).Where(set => !tiles.ContainsKey(set)))
        {
            for (waiting.Push((start, 0)); waiting.TryPop(out var reached);)
            {
                var isNew = tiles.TryAdd(reached.Set, reached.Tile);
                if (tiles[reached.Set] != reached.Tile)
                    return true;
                foreach (var step in isNew ? steps[reached.Set] : [])
                    waiting.Push((step.To, reached.Tile + step.Tiles));
            }
        }

        return false;
    }

    /// <summary>Whether fluid can pass through every face between two cells.</summary>
    /// <remarks>A medium of given transmissibilities is taken not to be open.</remarks>
    public static bool IsOpen(Medium medium)
    {
        if (medium.HasTies)
            return false;
        bool IsOpenAlong(int axis) =>
            !medium.Permeability((Axis)axis).AsSpan().Contains(0) && !medium.GivenMultipliers(axis).AsSpan().Contains(0);
        return medium.Grid.Communicator.All(Enumerable.Range(0, medium.Grid.Dimension).All(IsOpenAlong));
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

    // Whether two of this rank's sets, or the like two of any other, lie in one component.
    private static bool AreJoinedAcrossRanks(Medium medium, DisjointSets sets, int lower, int upper)
    {
        var (faces, route) = medium.Grid.Subdomains.Faces();
        int SetAt(int face)
        {
            var (cell, axis) = (medium.Grid.Shape.Number(faces[face].Place), faces[face].Axis);
            var isSealed = faces[face].IsUpper && medium.GivenMultipliers(axis) is [_, ..] multipliers && multipliers[cell] == 0;
            return medium.Permeability((Axis)axis)[cell] > 0 && !isSealed ? sets.Find(cell) : -1;
        }

        int[] all = [.. Enumerable.Range(0, faces.Length)];
        var holdings = new Components(route.Ranks, SetAt, new Halo(route, all, all)).Combine(
            set => (HasLower: set == lower, HasUpper: set == upper),
            (one, other) => (one.HasLower || other.HasLower, one.HasUpper || other.HasUpper));
        return holdings.Contains((true, true));
    }

    // The cells, and two sets to spare.
    private static DisjointSets JoinedThroughFaces(Medium medium)
    {
        var shape = medium.Grid.Shape;
        var sets = new DisjointSets(shape.Count + 2);
        for (var across = 0; across < medium.Grid.Dimension; across++)
        {
            var permeability = medium.Permeability((Axis)across);
            var multipliers = medium.GivenMultipliers(across);
            var stride = shape.Stride(across);
            foreach (var cell in Box.Of(shape.Moved(across, -1)))
            {
                var below = shape.Number(cell);
                if (permeability[below] > 0 && permeability[below + stride] > 0
                    && (multipliers.IsEmpty || multipliers[below] > 0))
                    sets.Join(below + stride, below);
            }
        }

        return sets;
    }

    // The numbers of the first and the last cell of each line along an axis.
    private static (int First, int Last)[] LineEnds(GridIndex shape, int axis)
    {
        var ends = new List<(int, int)>();
        foreach (var first in Box.Of(shape.With(axis, 1)))
            ends.Add((shape.Number(first), shape.Number(first.With(axis, shape[axis] - 1))));
        return [.. ends];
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
