namespace CemFunctional.Numerics;

/// <summary>The connected components of a network. A node's copies on other ranks lie in its component.</summary>
/// <remarks>A rank numbers its own <i>pieces</i> of them. What is combined over pieces holds for the whole component.</remarks>
internal record ConnectedComponents
{
    // Each node's piece; none if there is one component in all.
    private readonly int[]? labels;
    private readonly Components? acrossRanks;

    /// <param name="nodes">The nodes.</param>
    /// <param name="laplacian">Their edges; none if they are known to be connected.</param>
    public ConnectedComponents(Numbering nodes, Laplacian? laplacian)
    {
        Nodes = nodes;
        if (laplacian is null)
            return;
        var (sets, toCopies) = (laplacian.Connected(), nodes.ToCopies);
        Halo[] halos = toCopies is null ? [laplacian.Cut.Halo] : [laplacian.Cut.Halo, toCopies, toCopies.Back];
        if (toCopies is not null)
            Components.Merge(sets, toCopies);
        var (found, count) = sets.Number(_ => true);
        var joined = nodes.Ranks.Count == 1 ? null : new Components(nodes.Ranks, node => found[node], halos);
        if ((joined?.Total(count) ?? count) != 1)
            (labels, Count, acrossRanks) = (found, count, joined);
    }

    /// <summary>The number of this rank's pieces.</summary>
    public int Count { get; } = 1;

    public bool IsOne => labels is null;

    protected Numbering Nodes { get; }

    /// <summary>A node's piece.</summary>
    public int this[int node]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => labels is null ? 0 : labels[node];
    }

    /// <summary>Whether something holds for any piece, on any rank.</summary>
    public bool Any(Func<int, bool> holds) => Nodes.Ranks.Any(Enumerable.Range(0, Count).Any(holds));

    /// <summary>Replaces each piece's value by that of its whole component, in an array that the caller owns.</summary>
    public T[] Combine<T>(T[] byPiece, Func<T, T, T> combine)
        where T : unmanaged
    {
        if (Nodes.Ranks.Count == 1)
            return byPiece;
        var (pieces, totals) = acrossRanks is null
            ? ([0], [Nodes.Ranks.AllGather(byPiece[0]).Aggregate(combine)])
            : (acrossRanks.Shared, acrossRanks.Combine(piece => byPiece[piece], combine));
        for (var n = 0; n < pieces.Length; n++)
            byPiece[pieces[n]] = totals[n];
        return byPiece;
    }

    /// <summary>The same for sums.</summary>
    public double[] Sum(double[] byPiece) => Combine(byPiece, (one, other) => one + other);

    /// <summary>For each piece, the sum of a term over all nodes of its component.</summary>
    public double[] Sum(Func<int, double> term)
    {
        var sums = new double[Count];
        for (var node = 0; node < Nodes.Count; node++)
            sums[this[node]] += term(node);
        return Sum(sums);
    }

    /// <summary>The vector with one value on each piece.</summary>
    public double[] Spread(Func<int, double> valueOfPiece)
    {
        double[] values = [.. Enumerable.Range(0, Count).Select(valueOfPiece)];
        var vector = Vectors.Unset(Nodes.Count);
        for (var node = 0; node < vector.Length; node++)
            vector[node] = values[this[node]];
        return vector;
    }
}
