namespace CemFunctional;

/// <summary>The connected components of L. One without ground edges is <i>sealed</i>.</summary>
/// <remarks>
/// One is <i>weak</i> if its ground is so weak beside its other edges that round-off would lose its level of pressure, as in a
/// closed box with a very long time step. That level needs no solve: Σ weight·(u − p) equals the sum of the load. Both kinds
/// <i>float</i>: the solve is for a u of mean zero, weighted by volume in a sealed region and by the ground in a weak one.
/// </remarks>
internal sealed record ConnectedRegions : ConnectedComponents
{
    // Ten times the share at which a patch floats, so that a whole region that floats in a factor is always weak.
    private const double WeakShare = 10 * Grounding.Negligible;

    // For each region, one bit for each row of the budget that has a ground edge in it; and its ground, if it is weak.
    private readonly byte[] touched;
    private readonly double[] weakGround;

    // The nodes of the floating regions, if there are several regions; the weight of each node in a mean, and their sums.
    private readonly int[] floatingNodes;
    private readonly Memo<(double[] OfNodes, double[] OfRegions)> weights;

    public ConnectedRegions(FineSystem fine)
        : base(fine.Nodes, fine.Layout.IsFull && Percolation.IsOpen(fine.Medium) ? null : fine.Laplacian)
    {
        touched = new byte[Count];
        foreach (var term in fine.Terms.Others)
        {
            foreach (var (node, _) in term.Ground)
                touched[this[node]] |= (byte)(1 << (int)term.Row);
        }

        Combine(touched, (one, other) => (byte)(one | other));
        weakGround = WeakGround(fine);
        AnySealed = Any(IsSealed);
        AnyWeak = Any(region => weakGround[region] > 0);
        floatingNodes = IsOne || !(AnySealed || AnyWeak) ? [] : FloatingNodes();
        weights = new(() =>
        {
            var ofNodes = SourceLoad.Of(fine.Layout, fine.Medium.Geometry, Source.Constant(1));
            var ground = AnyWeak ? fine.Terms.Ground() : [];
            for (var node = 0; AnyWeak && node < ofNodes.Length; node++)
                ofNodes[node] = IsSealed(this[node]) ? ofNodes[node] : ground[node];
            return (ofNodes, FloatingSums(node => ofNodes[node]));
        });
    }

    public bool AnySealed { get; }

    public bool AnyWeak { get; }

    private int FloatingCount => IsOne && (AnySealed || AnyWeak) ? Nodes.Count : floatingNodes.Length;

    public bool IsSealed(int region) => touched[region] == 0;

    public bool Touches(int region, BudgetRow row) => (touched[region] >> (int)row & 1) == 1;

    /// <summary>Shifts each floating region to mean zero, in a vector that the caller owns.</summary>
    public double[] Centre(double[] u)
    {
        // Without a source there, as in the closed pores of an image, they are often zero throughout.
        if (!(AnySealed || AnyWeak) || (!IsOne && Nodes.Ranks.All(Array.TrueForAll(floatingNodes, node => u[node] == 0))))
            return u;
        var (ofNodes, ofRegions) = weights.Value;
        if (IsOne)
        {
            var mean = Nodes.Dot(u, ofNodes) / ofRegions[0];
            Nodes.For(run => Vectors.Shift(u.AsSpan(run), -mean));
            return u;
        }

        var integrals = FloatingSums(node => ofNodes[node] * u[node]);
        foreach (var node in floatingNodes)
            u[node] -= integrals[this[node]] / ofRegions[this[node]];
        return u;
    }

    /// <summary>Spreads the negative of some <see cref="SealedSums"/> evenly, in a load that the caller owns.</summary>
    public void Cancel(double[] load, double[] sums)
    {
        var (ofNodes, ofRegions) = weights.Value;
        for (var n = 0; n < FloatingCount; n++)
        {
            var node = FloatingNode(n);
            load[node] -= sums[this[node]] / ofRegions[this[node]] * ofNodes[node];
        }
    }

    /// <summary>The sum of a term over the nodes of each sealed region, and zero for the other regions.</summary>
    public double[] SealedSums(Func<int, double> term) =>
        [.. FloatingSums(term).Select((sum, region) => IsSealed(region) ? sum : 0)];

    /// <summary>For each region, Σ weight·value over a term's ground edges, given the value at each of their nodes.</summary>
    public double[] Sum(Term term, Func<int, double> value)
    {
        var sums = new double[Count];
        foreach (var (node, weight) in term.Ground)
            sums[this[node]] += weight * value(node);
        return Sum(sums);
    }

    /// <summary>The greatest difference between two entries of a vector in one region.</summary>
    public double Range(double[] u)
    {
        var (least, greatest) = (new double[Count], new double[Count]);
        Array.Fill(least, double.PositiveInfinity);
        Array.Fill(greatest, double.NegativeInfinity);
        for (var node = 0; node < u.Length; node++)
        {
            least[this[node]] = double.MinNative(least[this[node]], u[node]);
            greatest[this[node]] = double.MaxNative(greatest[this[node]], u[node]);
        }

        Vectors.AddMultiple(Combine(greatest, Math.Max), -1, Combine(least, Math.Min));
        return Nodes.Ranks.Max(greatest.Append(0).Max());
    }

    /// <summary>
    /// In each floating region that a load touches, adds the load that gives the mean, and drains both at one node.
    /// </summary>
    /// <param name="load">A load that is nowhere negative, which it changes.</param>
    /// <param name="inverse">The reciprocals of the diagonal.</param>
    public void DrainWithMeans(double[] load, double[] inverse)
    {
        if (!(AnySealed || AnyWeak))
            return;
        var sums = FloatingSums(node => load[node]);
        Cancel(load, Array.ConvertAll(sums, sum => sum > 0 ? -1.0 : 0));
        foreach (var node in Heaviest(inverse))
            load[node] -= sums[this[node]] > 0 ? sums[this[node]] + 1 : 0;
    }

    /// <summary>Moves each weak region's offset to the level at which its outflow is its load. The load may be empty.</summary>
    public void LevelWeak(double[] offsets, TermSum terms, double[] load)
    {
        if (!AnyWeak)
            return;

        // Load and outflow nearly cancel at each node, which spares their sum the round-off of two large ones.
        double[] excess = load is [] ? Vectors.Zeros(Nodes.Count) : [.. load];
        foreach (var term in terms.Others)
        {
            foreach (var (n, (node, weight)) in term.Ground.Index())
                excess[node] += weight * (term.Pressure(n) - offsets[this[node]]);
        }

        foreach (var (region, sum) in Sum(node => excess[node]).Index())
            offsets[region] += weakGround[region] > 0 ? sum / weakGround[region] : 0;
    }

    /// <summary>Grounds the heaviest node of each sealed region as strongly as its edges hold it.</summary>
    /// <param name="ground">The conductances to the ground, which it changes.</param>
    /// <param name="inverse">The reciprocals of the diagonal, which it changes to match.</param>
    public void Pin(double[] ground, double[] inverse)
    {
        if (!AnySealed)
            return;

        // A node without edges has no load, and any conductance will do.
        var least = Nodes.Ranks.Min(Vectors.SmallestPositive(inverse));
        foreach (var node in Heaviest(inverse).FindAll(node => IsSealed(this[node])))
        {
            var hasEdges = double.IsFinite(inverse[node]);
            var resistance = hasEdges ? inverse[node] : double.IsFinite(least) ? least : 1;
            ground[node] = 1 / resistance;
            inverse[node] = hasEdges ? resistance / 2 : resistance;
        }
    }

    // The node of each floating region that has the largest diagonal, if it is this rank's.
    private List<int> Heaviest(double[] inverse)
    {
        var (heaviest, rank) = (new Candidate[Count], Nodes.Ranks.Rank);
        for (var n = 0; n < FloatingCount; n++)
        {
            var node = FloatingNode(n);
            heaviest[this[node]] = Candidate.Heavier(heaviest[this[node]], new(inverse[node], rank, node));
        }

        Combine(heaviest, Candidate.Heavier);
        var own = new List<int>();
        for (var piece = 0; piece < heaviest.Length; piece++)
        {
            if (heaviest[piece] is ( > 0, var holder, var node) && holder == rank && this[node] == piece)
                own.Add(node);
        }

        return own;
    }

    private double[] WeakGround(FineSystem fine)
    {
        var dirichlet = Array.FindAll(fine.Terms.Others, term => term.IsDirichlet);
        bool MayBeWeak(int region) => !IsSealed(region) && !Array.Exists(dirichlet, side => Touches(region, side.Row));
        if (!Any(MayBeWeak))
            return new double[Count];
        var ground = fine.Terms.Ground();
        var inverse = fine.Laplacian.InverseDiagonal(ground);
        var traces = Sum(node => 1 / inverse[node]);
        var sums = Sum(node => ground[node]);
        return [.. sums.Select((sum, region) => MayBeWeak(region) && sum <= WeakShare * traces[region] ? sum : 0)];
    }

    private double[] FloatingSums(Func<int, double> term)
    {
        double OverRun(Range run)
        {
            var sum = 0.0;
            for (var node = run.Start.Value; node < run.End.Value; node++)
                sum += term(node);
            return sum;
        }

        if (IsOne && (AnySealed || AnyWeak))
            return [Nodes.Sum(OverRun)];
        var sums = new double[Count];
        foreach (var node in floatingNodes)
            sums[this[node]] += term(node);
        return Sum(sums);
    }

    private int[] FloatingNodes()
    {
        var nodes = new List<int>();
        for (var node = 0; node < Nodes.Count; node++)
        {
            if (IsSealed(this[node]) || weakGround[this[node]] > 0)
                nodes.Add(node);
        }

        return [.. nodes];
    }

    private int FloatingNode(int n) => IsOne ? n : floatingNodes[n];

    // A node and the reciprocal of its diagonal, which is 0 for no node.
    private readonly record struct Candidate(double Inverse, int Rank, int Node)
    {
        // Of nodes that are equal but for round-off, the first is taken.
        public static Candidate Heavier(Candidate first, Candidate second) =>
            first.Inverse == 0 || (second.Inverse > 0 && second.Inverse < 0.999 * first.Inverse) ? second : first;
    }
}
