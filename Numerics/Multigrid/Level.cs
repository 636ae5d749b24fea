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

    private readonly double[] factor = [];
    private readonly GaussSeidel? smoother;

    /// <param name="laplacian">The edges.</param>
    /// <param name="ground">Each node's conductance to the ground.</param>
    /// <param name="inverseDiagonal">The reciprocals of the diagonal.</param>
    /// <param name="allowance">The work allowed for one visit, if this is not the finest level.</param>
    public Level(Laplacian laplacian, double[] ground, double[] inverseDiagonal, double? allowance = null)
    {
        Laplacian = laplacian;
        Ground = ground;
        var network = laplacian.Network;
        Spares = new(network.Count + 1);
        InverseDiagonal = inverseDiagonal;
        if (network.Count <= MostSolvedDirectly)
        {
            factor = Factorized(network, ground);
            return;
        }
        smoother = new(laplacian, InverseDiagonal);
        (Aggregates, var coarse) = PairwiseAggregation.Of(this);
        var allowed = Decay * (allowance ?? network.Size);
        VisitsTwice = 2 * coarse.Size <= allowed;
        var next = new Laplacian(coarse, Workers);
        var nextGround = CoarseGround(Aggregates);
        Coarser = new(next, nextGround, next.InverseDiagonal(nextGround), VisitsTwice ? allowed / 2 : allowed);
    }

    public Laplacian Laplacian { get; }

    public double[] Ground { get; }

    public double[] InverseDiagonal { get; }

    /// <summary>Its nodes' groups, which are the next level's nodes; none on the last level.</summary>
    public Aggregates? Aggregates { get; }

    public Level? Coarser { get; }

    /// <summary>Whether a cycle visits the next level twice.</summary>
    public bool VisitsTwice { get; }

    /// <summary>Vectors with one more entry than it has nodes, for the ground.</summary>
    public Spares Spares { get; }

    public int Count => Laplacian.Network.Count;

    public Workers Workers => Laplacian.Workers;

    /// <summary>x = M·load, for a linear, symmetric and positive M near L⁻¹. On the last level it is exact.</summary>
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
        using var coarseLoad = Coarser.Spares.Borrow<T>();
        using var correction = Coarser.Spares.Borrow<T>();
        smoother!.Presmooth(x, load, residual);
        Aggregates!.Restrict(coarseLoad, residual, Workers);
        Coarser.Cycle(correction, coarseLoad);
        if (VisitsTwice)
            Coarser.Improve(correction, spare: coarseLoad);
        correction.Span[Coarser.Count] = default;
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
