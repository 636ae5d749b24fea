using System.Runtime.CompilerServices;

namespace CemFunctional;

/// <summary>The connected components of the nodes. One that has no ground term is <i>sealed</i>.</summary>
internal sealed class ConnectedRegions
{
    private readonly FineSystem fine;

    // Each node's region; none if there is only one.
    private readonly int[]? labels;

    // For each region, one bit for each outlet that it touches.
    private readonly byte[] touched;

    // The nodes of the sealed regions, if there are several regions; the volume that goes with each node, and with each region.
    private readonly int[] sealedNodes;
    private readonly Memo<(double[] OfNodes, double[] OfRegions)> volumes;

    public ConnectedRegions(FineSystem fine)
    {
        this.fine = fine;
        (labels, var count) = Contacts.IsOpen(fine.Medium) ? (null, 1) : fine.Laplacian.Components();
        labels = count == 1 ? null : labels;
        touched = new byte[count];
        foreach (var (node, outlet, _) in fine.GroundTerms)
            touched[this[node]] |= (byte)(1 << (int)outlet);
        AnySealed = touched.Contains((byte)0);
        sealedNodes = labels is null || !AnySealed ? [] : SealedAmong(labels);
        volumes = new(() =>
        {
            var ofNodes = SourceLoad.Of(fine, Source.Constant(1));
            return (ofNodes, SealedSums(node => ofNodes[node]));
        });
        Weak = WeakRegions.Of(fine, this);
    }

    public int Count => touched.Length;

    public bool AnySealed { get; }

    public WeakRegions? Weak { get; }

    public int this[int node]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => labels is null ? 0 : labels[node];
    }

    public bool IsSealed(int region) => touched[region] == 0;

    public bool Touches(int region, Outlet outlet) => (touched[region] >> (int)outlet & 1) == 1;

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
        if (!AnySealed || (labels is not null && Array.TrueForAll(sealedNodes, node => u[node] == 0)))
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
        return sums;
    }

    /// <summary>Grounds the heaviest node of each sealed region as strongly as its edges hold it.</summary>
    /// <param name="ground">The conductances to the ground, which it changes.</param>
    /// <param name="inverse">The reciprocals of the diagonal, which it changes to match.</param>
    public void Pin(double[] ground, double[] inverse)
    {
        if (!AnySealed)
            return;
        var heaviest = new int[Count];
        Array.Fill(heaviest, -1);
        for (var n = 0; n < SealedCount; n++)
        {
            // Of nodes that are equal but for round-off, the first is taken.
            var node = SealedNode(n);
            ref var known = ref heaviest[this[node]];
            known = known < 0 || inverse[node] < 0.999 * inverse[known] ? node : known;
        }

        // A node without edges has no load, and any conductance will do.
        var least = Vectors.SmallestPositive(inverse);
        foreach (var node in Array.FindAll(heaviest, node => node >= 0))
        {
            var hasEdges = double.IsFinite(inverse[node]);
            var resistance = hasEdges ? inverse[node] : double.IsFinite(least) ? least : 1;
            ground[node] = 1 / resistance;
            inverse[node] = hasEdges ? resistance / 2 : resistance;
        }
    }

    private int SealedCount => labels is null && AnySealed ? fine.Nodes.Count : sealedNodes.Length;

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
}
