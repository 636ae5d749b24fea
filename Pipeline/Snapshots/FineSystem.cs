namespace CemFunctional;

/// <summary>The matrix A of a sum of terms, on vectors of the nodes; and a graph Laplacian L with A ≥ c·L.</summary>
/// <remarks>It serves every sum with the same matrix. The multigrid cycle and the bound see nothing of it but L and c.</remarks>
internal sealed class FineSystem
{
    private readonly TermSum form;
    private readonly Memo<Laplacian> laplacian;
    private readonly Memo<ConnectedRegions> regions;
    private readonly Memo<(double[] Ground, double[] InverseDiagonal)> pinned;
    private readonly Memo<Multigrid> multigrid;
    private readonly Memo<bool> amplifies;
    private readonly Coarsening? inherited;

    /// <param name="terms">The terms.</param>
    /// <param name="earlier">A system whose network and aggregates it may take over.</param>
    public FineSystem(TermSum terms, FineSystem? earlier)
    {
        Terms = terms;
        form = terms.Homogeneous;
        var hasSameEdges = earlier is { laplacian.IsKnown: true } && ReferenceEquals(earlier.Terms.Diffusion, terms.Diffusion)
            && Ranks.All(earlier.Terms.Edges.AsSpan().SequenceEqual(terms.Edges));
        laplacian = hasSameEdges
            ? Memo.Of(earlier!.Laplacian)
            : new(() => terms.Diffusion.Laplacian.Plus(terms.Edges, terms.Others.Sum(term => term.Hubs)));
        regions = new(() => new(this));
        pinned = new(Pinned);
        inherited = earlier is { multigrid.IsKnown: true } ? earlier.Multigrid.Coarsening : earlier?.inherited;
        multigrid = new(() => new(Nodes, Laplacian, pinned.Value.Ground, InverseDiagonal, inherited));
        Gains = new(this);
        amplifies = new(() => !terms.IsSymmetric && Array.Exists(terms.Others, term => term.Amplifies(terms.Ground())));
    }

    /// <summary>The sum that it was made from. Its data need not be those of the problem in hand.</summary>
    public TermSum Terms { get; }

    /// <summary>This rank's box of the rock.</summary>
    public Medium Medium => Terms.Diffusion.Medium;

    public NodeLayout Layout => Terms.Layout;

    public Numbering Nodes => Layout.Nodes;

    public Communicator Ranks => Nodes.Ranks;

    /// <summary>Whether A is the whole matrix. Terms that are not symmetric make up C, which no other member counts.</summary>
    public bool IsSymmetric => Terms.IsSymmetric;

    /// <inheritdoc cref="Term.Amplifies"/>
    public bool Amplifies => amplifies.Value;

    /// <summary>The edges of L.</summary>
    public Laplacian Laplacian => laplacian.Value;

    /// <inheritdoc cref="Term.Coercivity"/>
    public double Coercivity => form.All.Min(term => term.Coercivity);

    public ConnectedRegions Regions => regions.Value;

    public ReadingGains Gains { get; }

    /// <summary>On L, with one node of each sealed region grounded. That changes nothing for a load that balances.</summary>
    public Multigrid Multigrid => multigrid.Value;

    /// <summary>The reciprocals of L's diagonal.</summary>
    public double[] InverseDiagonal => pinned.Value.InverseDiagonal;

    /// <exception cref="CemException">The problem has a velocity.</exception>
    public void RequireSymmetry(string what, string cure) => CemException.Require(IsSymmetric, "velocity",
        $"{what} cannot be had without a symmetric matrix, and convection breaks the symmetry. {cure}.");

    /// <summary>√Σ diag(L)·u²: about the energy of changing each entry by its own size. It scales the round-off.</summary>
    public double DiagonalNorm(double[] u)
    {
        var inverse = InverseDiagonal;
        return Math.Sqrt(Nodes.Sum(run => Vectors.SquareOver(inverse.AsSpan(run), u.AsSpan(run))));
    }

    /// <summary>Au.</summary>
    public double[] Apply(double[] u) => form.Residual(u, load: []).Residual;

    /// <summary>a(v,v), which costs less than Av.</summary>
    public double SquaredEnergy(double[] v) => Ranks.Sum(form.All.Sum(term => term.Energy(v)));

    /// <summary>About A⁻¹·load, by conjugate gradients, until the preconditioned residual has fallen by a factor.</summary>
    public double[] Solve(double[] load, double reduction, int mostSteps = 500)
    {
        double[] x = Vectors.Zeros(load.Length), residual = [.. load], direction = [];
        double first = 0, before = 0;
        for (var step = 0; step < mostSteps; step++)
        {
            var z = Regions.Centre(Multigrid.Cycles([residual])[0]);
            var slope = Nodes.Dot(z, residual);
            first = step == 0 ? slope : first;
            if (!(slope > reduction * reduction * first))
                break;
            direction = step == 0 ? z : Nodes.Combined(z, slope / before, direction, into: z);
            var image = Apply(direction);
            var length = slope / Nodes.Dot(direction, image);
            if (length is not (> 0 and < double.PositiveInfinity))
                break;
            Nodes.Combined(x, length, direction, into: x);
            Nodes.Combined(residual, -length, image, into: residual);
            before = slope;
        }

        return x;
    }

    /// <summary>Whether fluid can pass between the two sides along an axis, which both have a pressure.</summary>
    public bool Crosses(Axis axis) => Terms.Diffusion.Crosses(axis) && Regions.Any(region =>
        Regions.Touches(region, (BudgetRow)Sides.Of((int)axis, upper: false))
        && Regions.Touches(region, (BudgetRow)Sides.Of((int)axis, upper: true)));

    private (double[] Ground, double[] InverseDiagonal) Pinned()
    {
        var ground = Terms.Ground();
        var inverse = Laplacian.InverseDiagonal(ground);
        Regions.Pin(ground, inverse);
        if (Nodes.ToCopies is null)
            return (ground, inverse);

        // A copy has no edge and no load, so any conductance will do. The least of all adds least to the norms.
        var resistance = Ranks.Max(inverse.Where(double.IsFinite).DefaultIfEmpty().Max());
        foreach (var copy in Nodes.Copies)
            (ground[copy], inverse[copy]) = (1 / resistance, resistance);
        return (ground, inverse);
    }
}
