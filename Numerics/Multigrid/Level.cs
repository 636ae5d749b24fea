namespace CemFunctional.Numerics;

/// <summary>One level of aggregation multigrid, with all the coarser ones. Every node must have a path to the ground.</summary>
internal sealed unsafe class Level
{
    private const int MostSolvedDirectly = 100;

    // The next level is visited twice, so long as that keeps its work below this share of this level's allowance.
    private const double Decay = 0.8;

    // Piecewise constant corrections fall short, so each of two cycles is stretched by ω, and their result by σ. A cycle's
    // eigenvalues t are at most σ, and two give σ·(1 − (1 − ωt)²). That stays within (0, σ] so long as ωσ < 2.
    private const double Omega = 1.5, Sigma = 1.25;

    // A node stays left out of kept aggregates while the ground has this share of its diagonal.
    private const double LeastGroundedShare = 0.25;

    private readonly double[] factor = [];
    private readonly GaussSeidel? smoother;

    // Only the first of each group of so many ranks holds any of this level.
    private readonly int groupSize;

    /// <param name="laplacian">The edges.</param>
    /// <param name="ground">Each node's conductance to the ground.</param>
    /// <param name="inverseDiagonal">The reciprocals of the diagonal.</param>
    /// <param name="kept">Aggregates for this level and the coarser ones, to use as far as they suit the ground.</param>
    /// <param name="allowance">The work allowed for one visit, if this is not the finest level.</param>
    /// <param name="groupSize">How many ranks' nodes have been gathered on one.</param>
    public Level(
        Laplacian laplacian, double[] ground, double[] inverseDiagonal, Aggregates[] kept, double? allowance = null,
        int groupSize = 1)
    {
        this.groupSize = groupSize;
        Laplacian = laplacian;
        Ground = ground;
        var (network, ranks) = (laplacian.Network, laplacian.Ranks);
        Spares = GroupSpares = new(network.Count + 1);
        InverseDiagonal = inverseDiagonal;
        if (ranks.All(network.Count <= MostSolvedDirectly && laplacian.Cut.Count == 0))
        {
            factor = Factorized(network, ground);
            return;
        }
        smoother = new(laplacian, InverseDiagonal);
        var keeps = kept is [var own, ..] && ranks.All(StaysGrounded(own.Members(own.Count)));
        (Aggregates, var coarse) = keeps
            ? (kept[0], Contraction.Of(network, kept[0].Groups, kept[0].Count, Workers))
            : PairwiseAggregation.Of(this);
        (var cut, CutParents) = laplacian.Cut.Contracted(Aggregates);
        var allowed = Decay * (allowance ?? ranks.Sum(network.Size + laplacian.Cut.Count));
        VisitsTwice = 2 * ranks.Sum(coarse.Size + cut.Count) <= allowed;
        var nextGround = CoarseGround(Aggregates);
        var nextSize = Agglomeration.GroupSize(ranks.Count, ranks.Sum(coarse.Count), groupSize, ranks.Sum(network.Count));
        if (nextSize > groupSize)
        {
            Agglomeration = new(coarse, cut, nextSize, Workers);
            (coarse, cut, nextGround) = (Agglomeration.Network, Agglomeration.Cut, Agglomeration.Nodes.Carry(nextGround));
        }
        var next = new Laplacian(coarse, cut, Workers);
        Coarser = new(next, nextGround, next.InverseDiagonal(nextGround), keeps ? kept[1..] : [],
            VisitsTwice ? allowed / 2 : allowed, nextSize);
        GroupSpares = Agglomeration is null ? Coarser.Spares : new(Aggregates.Count + 1);
    }

    public Laplacian Laplacian { get; }

    public double[] Ground { get; }

    public double[] InverseDiagonal { get; }

    /// <summary>Its nodes' groups, which are the next level's nodes; none on the last level.</summary>
    public Aggregates? Aggregates { get; }

    /// <summary>For each cut edge, the one between groups that it is part of, or −1.</summary>
    public int[] CutParents { get; } = [];

    /// <summary>The way from the groups to the next level, if that lies on fewer ranks.</summary>
    public Agglomeration? Agglomeration { get; }

    public Level? Coarser { get; }

    /// <summary>Whether a cycle visits the next level twice.</summary>
    public bool VisitsTwice { get; }

    /// <summary>Vectors with one more entry than it has nodes, for the ground.</summary>
    public Spares Spares { get; }

    /// <summary>The same for its groups.</summary>
    public Spares GroupSpares { get; }

    public int Count => Laplacian.Network.Count;

    public Workers Workers => Laplacian.Workers;

    /// <summary>x = M·load, for a linear, symmetric and positive M near L⁻¹. On the last level it is exact.</summary>
    /// <remarks>Ranks must be in lockstep, since not all of them visit every level.</remarks>
    public void Cycle<T>(Entries<T> x, Entries<T> load)
        where T : unmanaged, IEntry<T>
    {
        if (Coarser is null)
        {
            load.Span[..Count].CopyTo(x.Span);
            fixed (double* matrix = factor)
            fixed (T* values = x)
                DenseNetwork.Solve(matrix, Count, values);
            return;
        }
        using var residual = Spares.Borrow<T>();
        using var coarseLoad = GroupSpares.Borrow<T>();
        using var correction = GroupSpares.Borrow<T>();
        smoother!.Presmooth(x, load, residual);
        Aggregates!.Restrict(coarseLoad, residual, Workers);
        if (Agglomeration is null)
            VisitCoarser(correction, coarseLoad);
        else
            VisitGathered(correction, coarseLoad, Agglomeration.Nodes);
        correction.Span[Aggregates.Count] = default;
        var tiles = Laplacian.Network.Tiles;
        Workers.For(tiles.Length, n => Aggregates.Prolong(x, VisitsTwice ? 2 * Omega * Sigma : 1, correction, tiles[n]));
        smoother.Postsmooth(x, load, spare: residual);
    }

    private static double[] Factorized(Network network, double[] ground)
    {
        var size = network.Count;
        var matrix = new double[size * size];
        network.ForEachEdge((node, other, weight) => matrix[node * size + other] += weight);
        for (var node = 0; node < size; node++)
            matrix[node * size + node] = ground[node];
        fixed (double* entries = matrix)
            DenseNetwork.Factorize(entries, size);
        return matrix;
    }

    private bool StaysGrounded(ReadOnlySpan<int> leftOut)
    {
        foreach (var node in leftOut)
        {
            if (Ground[node] * InverseDiagonal[node] < LeastGroundedShare)
                return false;
        }
        return true;
    }

    // It uses up the load.
    private void VisitCoarser<T>(Entries<T> x, Entries<T> load)
        where T : unmanaged, IEntry<T>
    {
        Coarser!.Cycle(x, load);
        if (VisitsTwice)
            Coarser.Improve(x, spare: load);
    }

    private void VisitGathered<T>(Entries<T> x, Entries<T> load, Route gathering)
        where T : unmanaged, IEntry<T>
    {
        using var gatheredLoad = Coarser!.Spares.Borrow<T>();
        using var gatheredX = Coarser.Spares.Borrow<T>();
        gathering.Carry(load.Span, gatheredLoad.Span);
        if (Laplacian.Ranks.Rank % Coarser.groupSize == 0)
            VisitCoarser(gatheredX, gatheredLoad);
        gathering.Back.Carry(gatheredX.Span, x.Span);
    }

    // x −= ω/2·MLx. Times 2ω, that makes one cycle's result into that of two stretched ones.
    private void Improve<T>(Entries<T> x, Entries<T> spare)
        where T : unmanaged, IEntry<T>
    {
        using var excess = Spares.Borrow<T>();
        Laplacian.Apply(spare, x, Ground, load: default);
        Cycle(excess, spare);
        var tiles = Laplacian.Network.Tiles;
        Workers.For(tiles.Length, n =>
        {
            var values = x.Span;
            var corrections = excess.Span;
            for (int node = tiles[n].First, end = tiles[n].End; node < end; node++)
                values[node] -= corrections[node] * (Omega / 2);
        });
    }

    // A group's own conductances, and its edges to nodes that are left out. Those are L·(−1 on such nodes).
    private double[] CoarseGround(Aggregates aggregates)
    {
        using var leftOut = Spares.Borrow<Scalar>();
        using var conductances = Spares.Borrow<Scalar>();
        leftOut.Span.Clear();
        foreach (var node in aggregates.Members(aggregates.Count))
            leftOut.Span[node] = new(-1);
        Laplacian.Apply(conductances, leftOut, ground: null, load: default);
        Vectors.AddMultiple(conductances.Values, 1, Ground);
        var sums = new double[aggregates.Count];
        aggregates.Restrict(new(sums), conductances, Workers);
        return sums;
    }
}
