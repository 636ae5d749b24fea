namespace CemFunctional;

/// <summary>Where fluid can go between cells, by their κ and multipliers or their given transmissibilities.</summary>
internal sealed class Percolation
{
    private readonly Grid grid;
    private readonly CellConnections connections;
    private readonly bool hasSides;
    private readonly Numbering nodes;
    private readonly ConnectedComponents clusters;

    private Percolation(Medium medium)
    {
        grid = medium.Grid.Local;
        connections = new(medium, mobility: 1, medium.Transmissibilities);
        hasSides = medium.HasSides;
        var local = medium.Local;
        nodes = new(grid.Subdomains, grid.Subdomains, new(Threads: 1), (line, isActive) => local.ActiveIn(line).CopyTo(isActive));
        clusters = new(nodes, connections.Laplacian(nodes));
    }

    /// <summary>Whether fluid can pass through every face. A medium of given transmissibilities is taken not to let it.</summary>
    public static bool IsOpen(Medium medium)
    {
        bool IsOpenAlong(int axis) =>
            !medium.Permeability((Axis)axis).AsSpan().Contains(0) && !medium.GivenMultipliers(axis).AsSpan().Contains(0);
        return !medium.HasTies && medium.Grid.Communicator.All(Enumerable.Range(0, medium.Grid.Dimension).All(IsOpenAlong));
    }

    /// <inheritdoc cref="Medium.WhyBlocked"/>
    public static string? WhyBlocked(Medium medium, Axis axis) =>
        IsOpen(medium) ? null : new Percolation(medium).WhyBlocked((int)axis, medium.HasMultipliers);

    /// <summary>Whether a path leads from a cell to its own image further along an axis, once the box tiles all space.</summary>
    public static bool WindsRound(Medium medium, Axis axis) => IsOpen(medium) || new Percolation(medium).WindsRound((int)axis);

    private int ClusterOf(GridIndex cell) => nodes.At(grid.Shape.Number(cell)) is >= 0 and var node ? clusters[node] : -1;

    private string? WhyBlocked(int axis, bool hasMultipliers)
    {
        bool[] Reaching(Side side)
        {
            var reaches = new bool[clusters.Count];
            foreach (var cell in grid.Layer(side))
            {
                if (ClusterOf(cell) >= 0 && (hasSides ? connections.ToSide(cell, side) : connections.Half(cell, axis)) > 0)
                    reaches[ClusterOf(cell)] = true;
            }

            return clusters.Combine(reaches, (one, other) => one || other);
        }

        var (first, last) = (Sides.Of(axis, upper: false), Sides.Of(axis, upper: true));
        var (lower, upper) = (Reaching(first), Reaching(last));
        var faces = hasMultipliers ? "faces that no multiplier seals" : "the faces of permeable cells";
        return clusters.Any(cluster => lower[cluster] && upper[cluster]) ? null
            : !clusters.Any(cluster => lower[cluster]) ? $"no permeable cell touches the side {first.Name()}"
            : !clusters.Any(cluster => upper[cluster]) ? $"no permeable cell touches the side {last.Name()}"
            : $"no path through {faces} leads from {first.Name()} to {last.Name()}";
    }

    // Each cluster is put in the tile where a path first reaches it. One that is reached in two tiles has been wound round to.
    private bool WindsRound(int axis)
    {
        var steps = grid.Communicator.AllGatherLists(StepsRound(axis)).SelectMany(own => own)
            .SelectMany(step => new[] { step, new(step.To, step.From, -step.Tiles) }).ToLookup(step => step.From);
        var tiles = new Dictionary<long, int>();
        var waiting = new Stack<(long Cluster, int Tile)>();
        foreach (var start in steps.Select(group => group.Key).Where(cluster => !tiles.ContainsKey(cluster)))
        {
            for (waiting.Push((start, 0)); waiting.TryPop(out var reached);)
            {
                var isNew = tiles.TryAdd(reached.Cluster, reached.Tile);
                if (tiles[reached.Cluster] != reached.Tile)
                    return true;
                foreach (var step in isNew ? steps[reached.Cluster] : [])
                    waiting.Push((step.To, reached.Tile + step.Tiles));
            }
        }

        return false;
    }

    // This rank's connections from an upper side to the lower. Those across the axis lead one tile further.
    private Wrap[] StepsRound(int axis)
    {
        long[] names = [.. Enumerable.Range(0, clusters.Count).Select(piece => (long)grid.Communicator.Rank << 32 | (uint)piece)];
        clusters.Combine(names, Math.Min);
        long NameAt(GridIndex cell) => ClusterOf(cell) < 0 ? -1 : names[ClusterOf(cell)];
        var steps = new HashSet<Wrap>();
        foreach (var side in Array.FindAll(Sides.Of(grid), Sides.IsUpper))
        {
            var (cells, weights) = (grid.Layer(side), connections.Beyond(side, wraps: true));
            var beyond = grid.Subdomains.Beyond(side.Normal(), upper: true, wraps: true, NameAt);
            for (var n = 0; n < cells.Count; n++)
            {
                if (weights[n] > 0)
                    steps.Add(new(NameAt(cells[n]), beyond[n], side.Normal() == axis ? 1 : 0));
            }
        }

        return [.. steps];
    }

    private readonly record struct Wrap(long From, long To, int Tiles);
}
