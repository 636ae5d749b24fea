namespace CemFunctional;

/// <summary>The conductance between a node and a given pressure.</summary>
internal readonly record struct GroundEdge(int Node, double Weight);

/// <summary>A given rate into a node, and by how much a finer quadrature would change it.</summary>
internal readonly record struct Inflow(int Node, double Rate, double QuadratureError = 0);

/// <summary>A rate out of a held cell. It depends on no unknown.</summary>
internal readonly record struct HeldOutflow(GridIndex Cell, double Rate);

/// <summary>
/// One term of the discrete equation, with its data. It gives its product, its entries on a block, its part of the network L, its
/// load and its outflow, and knows no other term. Each rank has the part on its own cells.
/// </summary>
/// <remarks>As it stands it is Σ weight·(u − p)·w over its ground edges, less its inflows. Other terms derive from it.</remarks>
internal record Term
{
    private readonly Memo<Field> diagonal;

    /// <param name="layout">The nodes.</param>
    /// <param name="name">What messages call the part of a problem that it stands for.</param>
    /// <param name="row">Where its outflow is counted.</param>
    public Term(NodeLayout layout, string name, BudgetRow row = BudgetRow.Sources)
    {
        Layout = layout;
        Name = name;
        Row = row;
        diagonal = new(() => layout.ToField(AddGround(Vectors.Zeros(layout.Nodes.Count))));
    }

    public NodeLayout Layout { get; }

    public string Name { get; }

    public BudgetRow Row { get; }

    public GroundEdge[] Ground { get; init; } = [];

    /// <summary>p at each ground edge; empty if all are zero.</summary>
    public double[] Pressures { get; init; } = [];

    /// <summary>Along each axis, the rise in pressure across one period, if it joins periodic sides.</summary>
    public Point Jumps { get; init; }

    public Inflow[] Inflows { get; init; } = [];

    public HeldOutflow[] HeldOutflows { get; init; } = [];

    /// <summary>Whether it is of a kind that has ground edges. A rank cannot tell that from its own.</summary>
    public bool IsGrounded { get; init; }

    /// <summary>Whether it is a side with a pressure. Its entries then belong to faces, and not to the blocks.</summary>
    public bool IsDirichlet { get; init; }

    /// <summary>Whether it takes fluid out of the cells themselves, and not through their faces or links.</summary>
    public bool IsSink { get; init; }

    /// <summary>c as a cell array, if it is ∫cuw.</summary>
    public ImmutableArray<double> Density { get; init; } = [];

    /// <summary>Its edges in L between two nodes.</summary>
    public FarEdge[] Edges { get; init; } = [];

    /// <summary>The nodes that its edges add to L, after this rank's last.</summary>
    public int Hubs { get; init; }

    /// <summary>Whether it is more than a load.</summary>
    public virtual bool HasMatrix => IsGrounded;

    public virtual bool IsSymmetric => true;

    /// <summary>A c for which its matrix is at least c times its part of L.</summary>
    /// <exception cref="CemException">The scheme's settings allow no proof of a c above 0.</exception>
    public virtual double Coercivity => 1;

    public double Pressure(int edge) => Pressures.Length == 0 ? 0 : Pressures[edge];

    /// <summary>Adds its product with u, less the load of its pressures, to y; and its outflow to the budget's rows.</summary>
    /// <returns>The work ∫pΦ of its outward flux Φ against its pressures.</returns>
    public virtual double AddResidual(double[] y, double[] u, double[] outflows)
    {
        double flow = 0, work = 0;
        for (var n = 0; n < Ground.Length; n++)
        {
            var (node, weight) = Ground[n];
            var flux = weight * (u[node] - Pressure(n));
            y[node] += flux;
            flow += flux;
            work += flux * Pressure(n);
        }

        outflows[(int)Row] += flow;
        return work;
    }

    /// <summary>This rank's part of its share of a(v,v).</summary>
    public virtual double Energy(double[] v)
    {
        var sum = 0.0;
        foreach (var (node, weight) in Ground)
            sum += weight * v[node] * v[node];
        return sum;
    }

    /// <summary>Its entries in a block's own matrix.</summary>
    public virtual StencilTerm[] On(Block block) => Ground is [] || IsDirichlet || diagonal.Value.VanishesOn(Box.At(block.Place))
        ? []
        : [new(Stencil.OfDiagonal(block.Shape, diagonal.Value.On(block.Place)), 1, block.Unknowns.Low, block.Unknowns.Low)];

    /// <summary>Its entries between cells that need not be neighbours, each as it leaves one of some cells.</summary>
    public virtual IEnumerable<Link> LinksFrom(Box cells) => [];

    /// <summary>If it is not symmetric: adds its product with v to an image whose support holds the reach of v.</summary>
    public virtual void AddImage(Field image, Field v)
    {
    }

    /// <summary>If it is not symmetric: its principal submatrix on a patch, in the order of that patch's fields.</summary>
    public virtual IEnumerable<MatrixEntry> Entries(CoarsePatch patch) => [];

    /// <summary>Whether it can take over half of a(v,v) out of vᵀAv, given each node's conductance to the ground.</summary>
    public virtual bool Amplifies(double[] ground) => false;

    /// <exception cref="CemException">It cannot act in some region.</exception>
    public virtual void RequireFit(ConnectedRegions regions)
    {
    }

    /// <summary>The same term for a u that is measured from an offset in each region.</summary>
    public virtual Term Shifted(ConnectedRegions regions, double[] offsets)
    {
        var above = new double[Ground.Length];
        for (var n = 0; n < above.Length; n++)
            above[n] = Pressure(n) - offsets[regions[Ground[n].Node]];
        return this with { Pressures = above };
    }

    /// <summary>Whether both have one matrix on this rank, given that they stand beside the same diffusion.</summary>
    public virtual bool HasMatrixOf(Term other) =>
        (Row, IsDirichlet, IsSymmetric) == (other.Row, other.IsDirichlet, other.IsSymmetric)
        && Ground.AsSpan().SequenceEqual(other.Ground) && Edges.AsSpan().SequenceEqual(other.Edges);

    /// <summary>Adds each ground edge's weight to its node, in a vector that the caller owns.</summary>
    public double[] AddGround(double[] sums)
    {
        foreach (var (node, weight) in Ground)
            sums[node] += weight;
        return sums;
    }
}
