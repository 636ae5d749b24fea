namespace CemFunctional;

/// <summary>The connected components of the nodes. One that touches no Dirichlet side is <i>sealed</i>.</summary>
internal sealed class ConnectedRegions
{
    private readonly FineSystem fine;

    // Each node's region; none if there is only one.
    private readonly int[]? labels;

    // For each region, one bit for each side that it touches.
    private readonly byte[] touched;

    // The nodes of the sealed regions, if there are several regions; the volume that goes with each node, and with each region.
    private readonly int[] sealedNodes = [];
    private readonly double[] volumes = [], regionVolumes = [];

    public ConnectedRegions(FineSystem fine)
    {
        this.fine = fine;
        (labels, var count) = Contacts.IsOpen(fine.Medium) ? (null, 1) : fine.Laplacian.Network.Components();
        labels = count == 1 ? null : labels;
        touched = new byte[count];
        foreach (var (node, side, _) in fine.SideTerms)
            touched[this[node]] |= (byte)(1 << (int)side);
        AnySealed = touched.Contains((byte)0);
        if (!AnySealed)
            return;
        sealedNodes = labels is null ? [] : [.. Enumerable.Range(0, labels.Length).Where(node => IsSealed(labels[node]))];
        volumes = SourceLoad.Of(fine, Source.Constant(1));
        regionVolumes = SealedSums(node => volumes[node]);
    }

    public int Count => touched.Length;

    public bool AnySealed { get; }

    public int this[int node] => labels is null ? 0 : labels[node];

    public bool IsSealed(int region) => touched[region] == 0;

    public bool Touches(int region, Side side) => (touched[region] >> (int)side & 1) == 1;

    public int SidesTouched(int region) => byte.PopCount(touched[region]);

    /// <summary>The vector with one value on each region.</summary>
    public double[] Spread(Func<int, double> valueOfRegion)
    {
        double[] values = [.. Enumerable.Range(0, Count).Select(valueOfRegion)];
        var vector = Vectors.Unset(fine.Nodes.Count);
        for (var node = 0; node < vector.Length; node++)
            vector[node] = values[this[node]];
        return vector;
    }

    /// <summary>Shifts each sealed region to mean zero, in a vector that the caller owns.</summary>
    public double[] Centre(double[] u)
    {
        if (!AnySealed)
            return u;
        if (labels is null)
        {
            var mean = fine.Nodes.Dot(u, volumes) / regionVolumes[0];
            fine.Nodes.For(run => Vectors.Shift(u.AsSpan(run), -mean));
            return u;
        }
        var integrals = SealedSums(node => volumes[node] * u[node]);
        foreach (var node in sealedNodes)
            u[node] -= integrals[labels[node]] / regionVolumes[labels[node]];
        return u;
    }

    /// <summary>Spreads the negative of some sums evenly over the sealed regions, in a load that the caller owns.</summary>
    public void Cancel(double[] load, double[] sums)
    {
        for (var n = 0; n < SealedCount; n++)
        {
            var node = SealedNode(n);
            load[node] -= sums[this[node]] / regionVolumes[this[node]] * volumes[node];
        }
    }

    /// <summary>The sum of a term over the nodes of each sealed region, and zero for the other regions.</summary>
    public double[] SealedSums(Func<int, double> term)
    {
        var sums = new double[Count];
        for (var n = 0; n < SealedCount; n++)
            sums[this[SealedNode(n)]] += term(SealedNode(n));
        return sums;
    }

    /// <summary>
    /// Grounds the heaviest node of each sealed region as strongly as its edges hold it, in the caller's vector.
    /// </summary>
    public double[] Pinned(double[] ground)
    {
        if (!AnySealed)
            return ground;
        var inverse = fine.Laplacian.InverseDiagonal(ground);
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
        foreach (var node in heaviest.Where(node => node >= 0))
            ground[node] = 1 / (double.IsFinite(inverse[node]) ? inverse[node] : double.IsFinite(least) ? least : 1);
        return ground;
    }

    private int SealedCount => labels is null && AnySealed ? fine.Nodes.Count : sealedNodes.Length;

    private int SealedNode(int n) => labels is null ? n : sealedNodes[n];
}
