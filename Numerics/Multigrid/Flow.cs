namespace CemFunctional.Numerics;

/// <summary>A flow on a level's network whose divergence is a given load. Its energy is at least loadᵀL⁻¹load.</summary>
/// <remarks>
/// The next level's flow is shared among the edges between groups, in proportion to their weights. What is then left of the load
/// sums to zero in each group, and is solved for on the group's own edges. A flow is given by its drop, flow/weight.
/// </remarks>
internal sealed unsafe class Flow<T> : IDisposable
    where T : unmanaged, IEntry<T>
{
    // Five passes of pairing make no larger group.
    private const int LargestGroup = 32;

    private readonly Level level;
    private readonly int count;
    private readonly Flow<T>? coarser;
    private readonly int[] groups = [], places = [];
    private readonly int[]? centres;

    // Each node's potential within its group, and its drop to the ground.
    private readonly Entries<T> potentials, toGround;
    private readonly T[] cutDrops = [];

    // For a flow that has come back from fewer ranks: the way that it went, and the drop along each edge.
    private readonly Agglomeration? agglomeration;
    private readonly T[] scatteredDrops = [];

    /// <param name="level">The level.</param>
    /// <param name="load">The load. It is replaced by what the flow leaves unbalanced, which is round-off.</param>
    public Flow(Level level, Entries<T> load)
    {
        this.level = level;
        count = level.Count;
        potentials = level.Spares.Borrow<T>();
        toGround = level.Spares.Borrow<T>();
        toGround.Span[level.Count] = default;
        if (level.Aggregates is not { } aggregates)
        {
            level.Cycle(toGround, load);
            Energy = Carry(0, load);
            return;
        }
        groups = aggregates.Groups;
        places = aggregates.Places;
        centres = aggregates.Centres;
        using (var sums = level.GroupSpares.Borrow<T>())
        {
            aggregates.Restrict(sums, load, level.Workers);
            coarser = level.Agglomeration is null ? new(level.Coarser!, sums) : new(level, level.Agglomeration, sums);
        }
        cutDrops = CutDrops(coarser);
        var between = level.Workers.Map(level.Laplacian.Network.Tiles.Length, tile => Carry(tile, load));
        var within = aggregates.InRuns(level.Workers, (first, end) => SolveGroups(first, end, load));
        Energy = Sum(between) + Sum(within) + DrainLeftOut(load);
    }

    // The flow between a level's groups, which is found on the ranks that have gathered them. Only its drops are known.
    private Flow(Level finer, Agglomeration agglomeration, Entries<T> load)
    {
        this.agglomeration = agglomeration;
        level = finer.Coarser!;
        count = finer.Aggregates!.Count;
        using var gatheredLoad = level.Spares.Borrow<T>();
        agglomeration.Nodes.Carry(load.Span, gatheredLoad.Span);
        using var gathered = new Flow<T>(level, gatheredLoad);
        toGround = finer.GroupSpares.Borrow<T>();
        agglomeration.Nodes.Back.Carry(gathered.toGround.Span, toGround.Span);
        toGround.Span[count] = default;
        scatteredDrops = agglomeration.Scatter(gathered.Drop, gathered.cutDrops);
        cutDrops = scatteredDrops[agglomeration.InnerEdges..];
    }

    /// <summary>This rank's part of Σ weight·drop², over the edges and the ground.</summary>
    public T Energy { get; }

    public T DropToGround(int node) => toGround[node];

    public T DropAcrossCut(int edge) => cutDrops[edge];

    /// <summary>The drop along an edge, from its first node to its second.</summary>
    public T Drop(int node, int other)
    {
        // The edge takes the drop of the first level on which its ends share a group.
        var flow = this;
        for (; flow.coarser is not null && node != flow.count && other != flow.count; flow = flow.coarser)
        {
            int group = flow.groups[node], otherGroup = flow.groups[other];
            if (group == otherGroup)
            {
                var centre = flow.centres is null || group == flow.coarser.count ? node : flow.centres[group];
                var carries = group < flow.coarser.count && (centre == node || centre == other);
                return carries ? flow.potentials[node] - flow.potentials[other] : default;
            }
            (node, other) = (group, otherGroup);
        }
        return flow.agglomeration is null || node == flow.count || other == flow.count
            ? flow.toGround[node] - flow.toGround[other]
            : flow.ScatteredDrop(node, other);
    }

    public void Dispose()
    {
        coarser?.Dispose();
        potentials.Dispose();
        toGround.Dispose();
    }

    private static T Sum(T[] terms)
    {
        T sum = default;
        foreach (var term in terms)
            sum += term;
        return sum;
    }

    private T ScatteredDrop(int node, int other) => node < other
        ? scatteredDrops[agglomeration!.Number(node, other)]
        : scatteredDrops[agglomeration!.Number(other, node)] * -1;

    // No group reaches across a cut. A node that is left out is part of the ground.
    private T[] CutDrops(Flow<T> above)
    {
        var (cut, parents) = (level.Laplacian.Cut, level.CutParents);
        T ToGround(int node) => above.toGround[groups[node]];
        var drops = cut.Halo.Fetch(ToGround);
        for (var edge = 0; edge < drops.Length; edge++)
            drops[edge] = parents[edge] < 0 ? ToGround(cut.Nodes[edge]) - drops[edge] : above.cutDrops[parents[edge]];
        return drops;
    }

    // Takes the flow between groups and to the ground out of a tile's load, and returns its energy.
    private T Carry(int number, Entries<T> loads)
    {
        if (level.Count == 0)
            return default;
        var tile = level.Laplacian.Network.Tiles[number];
        var rows = tile.Rows;
        var columns = tile.Columns;
        var weights = tile.Weights;
        var load = loads.Span;
        var ownToGround = toGround.Span;
        var above = coarser is null ? default : coarser.toGround.Span;
        T energy = default;
        for (var node = tile.First; node < tile.End; node++)
        {
            if (coarser is not null)
                ownToGround[node] = above[groups[node]];
            var outflow = ownToGround[node] * level.Ground[node];
            energy += outflow * ownToGround[node];
            for (int entry = rows[node - tile.First].All, end = rows[node - tile.First + 1].Inner; entry < end; entry++)
            {
                var other = columns[entry];
                if (coarser is not null && groups[node] == groups[other])
                    continue;
                var drop = coarser is null ? Drop(node, other) : coarser.Drop(groups[node], groups[other]);
                var flow = drop * weights[entry];
                outflow += flow;
                load[other] += flow;
                energy += flow * drop;
            }
            load[node] -= outflow;
        }
        foreach (var (node, other, weight) in level.Laplacian.Crossing(number))
        {
            var drop = groups[node] == groups[other] ? default : Drop(node, other);
            load[node] -= drop * weight;
            energy += drop * (weight / 2) * drop;
        }
        foreach (var (node, edge, weight) in level.Laplacian.CutAt(number))
        {
            load[node] -= cutDrops[edge] * weight;
            energy += cutDrops[edge] * (weight / 2) * cutDrops[edge];
        }
        return energy;
    }

    private T DrainLeftOut(Entries<T> loads)
    {
        T energy = default;
        foreach (var node in level.Aggregates!.Members(level.Aggregates.Count))
        {
            var drop = loads.Span[node] * (1 / level.Ground[node]);
            toGround.Span[node] = drop;
            loads.Span[node] -= drop * level.Ground[node];
            energy += drop * level.Ground[node] * drop;
        }
        return energy;
    }

    private T SolveGroups(int first, int end, Entries<T> loads)
    {
        var load = loads.Span;
        var potential = potentials.Span;
        var edges = new WeightedEdge[4 * LargestGroup];
        var matrix = stackalloc double[LargestGroup * LargestGroup];
        var x = stackalloc T[LargestGroup];
        T energy = default;
        for (var group = first; group < end; group++)
        {
            var members = level.Aggregates!.Members(group);
            var found = CollectEdges(group, members, ref edges);
            var inner = edges.AsSpan(0, found);
            if (centres is null)
                SolveDensely(members, inner, load, matrix, x);
            else
                SolveStar(members, members.IndexOf(centres[group]), inner, load);
            foreach (var (i, j, weight) in inner)
            {
                var drop = potential[members[i]] - potential[members[j]];
                var flow = drop * weight;
                load[members[i]] -= flow;
                load[members[j]] += flow;
                energy += flow * drop;
            }
        }
        return energy;
    }

    // The edges that carry flow within a group, by their nodes' places among its members.
    private int CollectEdges(int group, ReadOnlySpan<int> members, ref WeightedEdge[] edges)
    {
        var network = level.Laplacian.Network;
        var tile = network.Tiles[network.TileOf(members[0])];
        var found = 0;
        for (var i = 0; i + 1 < members.Length; i++)
        {
            var node = members[i];
            if (node >= tile.End)
                tile = network.Tiles[network.TileOf(node)];
            var (entry, last) = (tile.Rows[node - tile.First].All, tile.Rows[node - tile.First + 1].All);
            if (found + last - entry > edges.Length)
                Array.Resize(ref edges, 2 * (found + last - entry));

            // Every edge is written and only some are kept, which spares a branch that could not be foreseen.
            var centre = centres is null ? node : centres[group];
            for (; entry < last; entry++)
            {
                var other = tile.Columns[entry];
                edges[found] = new(i, places[other], tile.Weights[entry]);
                found += (groups[other] == group) & (other != node) & ((centre == node) | (centre == other)) ? 1 : 0;
            }
        }
        return found;
    }

    // The heaviest member is held at zero. Any other would lose digits in the drops along the strongest edges.
    private void SolveDensely(ReadOnlySpan<int> members, Span<WeightedEdge> edges, Span<T> load, double* matrix, T* x)
    {
        var size = members.Length;
        var held = 0;
        for (var i = 0; i < size; i++)
        {
            x[i] = load[members[i]];
            held = level.InverseDiagonal[members[i]] < level.InverseDiagonal[members[held]] ? i : held;
        }
        new Span<double>(matrix, size * size).Clear();
        foreach (var (i, j, weight) in edges)
            matrix[(i == held ? j : i) * size + (j == held ? i : j)] += weight;
        DenseNetwork.Factorize(matrix, size);
        DenseNetwork.Solve(matrix, size, x);
        var potential = potentials.Span;
        for (var i = 0; i < size; i++)
            potential[members[i]] = x[i];
    }

    private void SolveStar(ReadOnlySpan<int> members, int centre, Span<WeightedEdge> edges, Span<T> load)
    {
        var toCentre = new double[members.Length];
        foreach (var (i, j, weight) in edges)
            toCentre[i == centre ? j : i] += weight;
        for (var i = 0; i < members.Length; i++)
            potentials.Span[members[i]] = i == centre ? default : load[members[i]] * (1 / toCentre[i]);
    }
}
