using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>The connected components of the nodes. One that has no ground term is <i>sealed</i>.</summary>
/// <remarks>
/// A rank numbers its own pieces of them. All that is said of a piece is true of its whole region, on whatever ranks that lies.
/// </remarks>
internal sealed class ConnectedRegions
{
    private readonly FineSystem fine;

    // Each node's region; none if there is only one.
    private readonly int[]? labels;
    private readonly Components? acrossRanks;

    // For each region, one bit for each outlet that it touches.
    private readonly byte[] touched;

    // The nodes of the sealed regions, if there are several regions; the volume that goes with each node, and with each region.
    private readonly int[] sealedNodes;
    private readonly Memo<(double[] OfNodes, double[] OfRegions)> volumes;

    public ConnectedRegions(FineSystem fine)
    {
        this.fine = fine;
        (labels, var count, acrossRanks) = Contacts.IsOpen(fine.Medium) ? (null, 1, null) : Pieces(fine);
        touched = new byte[count];
        foreach (var (node, outlet, _) in fine.GroundTerms)
            touched[this[node]] |= (byte)(1 << (int)outlet);
        Combine(touched, (one, other) => (byte)(one | other));
        AnySealed = fine.Ranks.Any(touched.Contains((byte)0));
        sealedNodes = labels is null || !AnySealed ? [] : SealedAmong(labels);
        volumes = new(() =>
        {
            var ofNodes = SourceLoad.Of(fine, Source.Constant(1));
            return (ofNodes, SealedSums(node => ofNodes[node]));
        });
        Weak = WeakRegions.Of(fine, this);
    }

    /// <summary>The number of this rank's pieces.</summary>
    public int Count => touched.Length;

    /// <summary>Whether there is one region in all.</summary>
    public bool IsOne => labels is null;

    public bool AnySealed { get; }

    public WeakRegions? Weak { get; }

    public int this[int node]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => labels is null ? 0 : labels[node];
    }

    public bool IsSealed(int region) => touched[region] == 0;

    public bool Touches(int region, Outlet outlet) => (touched[region] >> (int)outlet & 1) == 1;

    /// <summary>Whether something holds for any region, on any rank.</summary>
    public bool Any(Func<int, bool> holds) => fine.Ranks.Any(Enumerable.Range(0, Count).Any(holds));

    /// <summary>Replaces each piece's value by that of its whole region, in an array that the caller owns.</summary>
    public T[] Combine<T>(T[] byPiece, Func<T, T, T> combine)
        where T : unmanaged
    {
        if (fine.Ranks.Count == 1)
            return byPiece;
        var (pieces, totals) = acrossRanks is null
            ? ([0], [fine.Ranks.AllGather(byPiece[0]).Aggregate(combine)])
            : (acrossRanks.Shared, acrossRanks.Combine(piece => byPiece[piece], combine));
        for (var n = 0; n < pieces.Length; n++)
            byPiece[pieces[n]] = totals[n];
        return byPiece;
    }

    /// <summary>The same for sums.</summary>
    public double[] Sum(double[] byPiece) => Combine(byPiece, (one, other) => one + other);

    /// <summary>The vector with one value on each region.</summary>
    public double[] Spread(Func<int, double> valueOfRegion)
    {
        double[] values = [.. Enumerable.Range(0, Count).Select(valueOfRegion)];
        var vector = Vectors.Unset(fine.Nodes.Count);
        for (var node = 0; node < vector.Length; node++)
            vector[node] = values[this[node]];
        return vector;
    }

    /// <summary>Shifts each sealed or weak region to mean zero, in a vector that the caller owns.</summary>
    public double[] Centre(double[] u)
    {
        Weak?.Centre(u);

        // Without a source there, as in the closed pores of an image, they are often zero throughout.
        if (!AnySealed || (labels is not null && fine.Ranks.All(Array.TrueForAll(sealedNodes, node => u[node] == 0))))
            return u;
        var (ofNodes, ofRegions) = volumes.Value;
        if (labels is null)
        {
            var mean = fine.Nodes.Dot(u, ofNodes) / ofRegions[0];
            fine.Nodes.For(run => Vectors.Shift(u.AsSpan(run), -mean));
            return u;
        }
        var integrals = SealedSums(node => ofNodes[node] * u[node]);
        foreach (var node in sealedNodes)
            u[node] -= integrals[labels[node]] / ofRegions[labels[node]];
        return u;
    }

    /// <summary>Spreads the negative of some sums evenly over the sealed regions, in a load that the caller owns.</summary>
    public void Cancel(double[] load, double[] sums)
    {
        var (ofNodes, ofRegions) = volumes.Value;
        for (var n = 0; n < SealedCount; n++)
        {
            var node = SealedNode(n);
            load[node] -= sums[this[node]] / ofRegions[this[node]] * ofNodes[node];
        }
    }

    /// <summary>The sum of a term over the nodes of each sealed region, and zero for the other regions.</summary>
    public double[] SealedSums(Func<int, double> term)
    {
        double OverRun(Range run)
        {
            var sum = 0.0;
            for (var node = run.Start.Value; node < run.End.Value; node++)
                sum += term(node);
            return sum;
        }

        if (labels is null && AnySealed)
            return [fine.Nodes.Sum(OverRun)];
        var sums = new double[Count];
        foreach (var node in sealedNodes)
            sums[this[node]] += term(node);
        return Sum(sums);
    }

    /// <summary>Grounds the heaviest node of each sealed region as strongly as its edges hold it.</summary>
    /// <param name="ground">The conductances to the ground, which it changes.</param>
    /// <param name="inverse">The reciprocals of the diagonal, which it changes to match.</param>
    public void Pin(double[] ground, double[] inverse)
    {
        if (!AnySealed)
            return;
        var (heaviest, rank) = (new Candidate[Count], fine.Ranks.Rank);
        for (var n = 0; n < SealedCount; n++)
        {
            var node = SealedNode(n);
            heaviest[this[node]] = Candidate.Heavier(heaviest[this[node]], new(inverse[node], rank, node));
        }
        Combine(heaviest, Candidate.Heavier);

        // A node without edges has no load, and any conductance will do.
        var least = fine.Ranks.Min(Vectors.SmallestPositive(inverse));
        for (var piece = 0; piece < heaviest.Length; piece++)
        {
            var (known, holder, node) = heaviest[piece];
            if (known == 0 || holder != rank || this[node] != piece)
                continue;
            var hasEdges = double.IsFinite(inverse[node]);
            var resistance = hasEdges ? inverse[node] : double.IsFinite(least) ? least : 1;
            ground[node] = 1 / resistance;
            inverse[node] = hasEdges ? resistance / 2 : resistance;
        }
    }

    private int SealedCount => labels is null && AnySealed ? fine.Nodes.Count : sealedNodes.Length;

    private static (int[]? Labels, int Count, Components? AcrossRanks) Pieces(FineSystem fine)
    {
        var (sets, toCopies) = (fine.Laplacian.Connected(), fine.Nodes.ToCopies);
        Halo[] halos = toCopies is null ? [fine.Laplacian.Cut.Halo] : [fine.Laplacian.Cut.Halo, toCopies, toCopies.Back];
        if (toCopies is not null)
            Components.Merge(sets, toCopies);
        var (labels, count) = sets.Number(_ => true);
        var components = fine.Ranks.Count == 1 ? null : new Components(fine.Ranks, node => labels[node], halos);
        return (components?.Total(count) ?? count) == 1 ? (null, 1, null) : (labels, count, components);
    }

    private int[] SealedAmong(int[] regions)
    {
        var nodes = new List<int>();
        for (var node = 0; node < regions.Length; node++)
        {
            if (IsSealed(regions[node]))
                nodes.Add(node);
        }
        return [.. nodes];
    }

    private int SealedNode(int n) => labels is null ? n : sealedNodes[n];

    // A node and the reciprocal of its diagonal, which is 0 for no node.
    private readonly record struct Candidate(double Inverse, int Rank, int Node)
    {
        // Of nodes that are equal but for round-off, the first is taken.
        public static Candidate Heavier(Candidate first, Candidate second) =>
            first.Inverse == 0 || (second.Inverse > 0 && second.Inverse < 0.999 * first.Inverse) ? second : first;
    }
}
