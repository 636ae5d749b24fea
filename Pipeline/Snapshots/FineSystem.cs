namespace CemFunctional;

/// <summary>
/// A scheme's matrix A on the whole grid, on vectors of the active unknowns alone; and a graph Laplacian L with A ≥ c·L.
/// </summary>
/// <remarks>Every residual is taken here. The multigrid cycle and the bound see nothing of a scheme but L and c.</remarks>
internal abstract class FineSystem
{
    private readonly Memo<Laplacian> laplacian, inner;
    private readonly Memo<ConnectedRegions> regions;
    private readonly Memo<Multigrid> multigrid;
    private readonly Memo<(double[] Ground, double[] InverseDiagonal)> pinned;

    protected FineSystem(Problem problem, CoarseGrid coarse, Workers workers)
    {
        Medium = problem.Medium.Local.Without(problem.HeldPressures().Keys);
        Conditions = new(problem);
        Layout = new(Medium, coarse, workers);
        inner = new(() => Assembled(wraps: null));
        laplacian = Conditions.IsPeriodic ? new(() => Assembled(Wraps().ToLookup(edge => edge.Node))) : inner;
        regions = new(() => new(this));
        pinned = new(() =>
        {
            var ground = Ground();
            var inverse = Laplacian.InverseDiagonal(ground);
            Regions.Pin(ground, inverse);
            GroundCopies(ground, inverse);
            return (ground, inverse);
        });
        multigrid = new(() => new(Nodes, Laplacian, pinned.Value.Ground, pinned.Value.InverseDiagonal));
    }

    /// <summary>The rock in which the pressure is unknown: this rank's box of the problem's, with held cells inactive.</summary>
    public Medium Medium { get; }

    public Conditions Conditions { get; }

    public NodeLayout Layout { get; }

    public Numbering Nodes => Layout.Nodes;

    public Communicator Ranks => Nodes.Ranks;

    /// <summary>C, if the problem has a velocity. No other member takes any account of it.</summary>
    public Upwind? Convection { get; protected init; }

    /// <summary>The edges of L.</summary>
    public Laplacian Laplacian => laplacian.Value;

    /// <summary>The terms of L that lead to the ground, outlet by outlet. Each rank has those of its own cells.</summary>
    public abstract GroundTerm[] GroundTerms { get; }

    /// <summary>c.</summary>
    /// <exception cref="CemException">The scheme's settings allow no proof of a c above 0.</exception>
    public abstract double Coercivity { get; }

    public ConnectedRegions Regions => regions.Value;

    /// <summary>On L, with one node of each sealed region grounded. That changes nothing for a load that balances.</summary>
    public Multigrid Multigrid => multigrid.Value;

    /// <summary>The reciprocals of L's diagonal.</summary>
    public double[] InverseDiagonal => pinned.Value.InverseDiagonal;

    /// <summary>The edges of L, without those that join periodic sides.</summary>
    protected Laplacian InnerLaplacian => inner.Value;

    /// <summary>The data of a problem that has this system's <see cref="Conditions"/>.</summary>
    /// <exception cref="CemException">A side's value is not finite.</exception>
    public abstract BoundaryData Sample(Problem problem);

    /// <summary>The same form on one block, for the stages that work on patches.</summary>
    public abstract Block BlockAt(GridIndex place, Store store);

    /// <summary>The face on one side of a block. Without another block, it lies on a Dirichlet side of the box.</summary>
    public abstract Face FaceBetween(Block own, Block? other, Side side, Store store);

    /// <exception cref="CemException">The problem has a velocity.</exception>
    public void RequireSymmetry(string what, string cure) => CemException.Require(Convection is null, "velocity",
        $"{what} cannot be had without a symmetric matrix, and convection breaks the symmetry. {cure}.");

    /// <summary>Each node's conductance to the ground in L.</summary>
    public double[] Ground()
    {
        var sums = Vectors.Zeros(Nodes.Count);
        foreach (var (node, _, weight) in GroundTerms)
            sums[node] += weight;
        return Nodes.AddCopies(sums);
    }

    /// <summary>√Σ diag(L)·u²: about the energy of changing each entry by its own size. It scales the round-off.</summary>
    public double DiagonalNorm(double[] u)
    {
        var inverse = InverseDiagonal;
        return Math.Sqrt(Nodes.Sum(run => Vectors.SquareOver(inverse.AsSpan(run), u.AsSpan(run))));
    }

    /// <summary>Au, with zero for all data.</summary>
    public double[] Apply(double[] u) => Residual(u, load: [], BoundaryData.Zero).Residual;

    /// <summary>Au − load − g, and this rank's part of the outflow through each outlet. The load may be empty.</summary>
    public (double[] Residual, Outflow[] Outflows) Residual(double[] u, double[] load, BoundaryData data)
    {
        var residual = Vectors.Unset(u.Length);
        WriteInnerTerms(residual, u, load);
        var outflows = AddOuterTerms(residual, u, data);
        return (Nodes.AddCopies(residual), outflows);
    }

    /// <summary>a(v,v), which costs less than Av.</summary>
    public double SquaredEnergy(double[] v) => Ranks.Sum(OwnSquaredEnergy(v));

    /// <summary>y = Au − load, without the terms of the outlets. The load may be empty.</summary>
    public abstract void WriteInnerTerms(double[] y, double[] u, double[] load);

    /// <summary>Adds those terms, given their pressures and jumps.</summary>
    /// <returns>The outflow through each outlet.</returns>
    public abstract Outflow[] AddOuterTerms(double[] y, double[] u, BoundaryData data);

    /// <summary>g, the load of some pressures and jumps. It is the negative of the residual of zero.</summary>
    public double[] Load(BoundaryData data)
    {
        var (zero, residual) = (Vectors.Zeros(Nodes.Count), Vectors.Zeros(Nodes.Count));
        AddOuterTerms(residual, zero, data);
        return Nodes.Combined(zero, -1, residual, into: residual);
    }

    /// <inheritdoc cref="Medium.Crosses"/>
    public abstract bool Crosses(Axis axis);

    /// <summary>A function near u that has no jump, and takes the Dirichlet values as exactly as the scheme can.</summary>
    public virtual double[] Conforming(double[] u, BoundaryData data) => u;

    /// <summary>This rank's part of a(v,v).</summary>
    protected abstract double OwnSquaredEnergy(double[] v);

    /// <summary>The <see cref="LineWeights"/>, as far as they come from this rank's cells.</summary>
    protected abstract void WriteWeights(GridIndex line, int axis, Span<double> weights);

    /// <summary>The weight in L across each face between this rank's nodes and another's, the same on both.</summary>
    protected virtual double[] WeightsAcross(FacePlace[] faces, Route route, LatticeWeights weights) =>
        weights.Across(faces, route);

    /// <summary>Adds a node's edges to later nodes that are not its neighbours.</summary>
    protected virtual void AddLinks(RowWriter row, int cell)
    {
    }

    /// <summary>The edges of L between periodic sides, each from its earlier node.</summary>
    protected abstract IEnumerable<WeightedEdge> Wraps();

    /// <summary>The reaction's terms, with ∫c·w as the weight of each node's shape function w.</summary>
    protected List<GroundTerm> ReactionTerms()
    {
        var terms = new List<GroundTerm>();
        var weights = Conditions.HasReaction ? SourceLoad.Of(this, Source.PerCell(Conditions.Reaction)) : [];
        for (var node = 0; node < weights.Length; node++)
        {
            if (weights[node] > 0)
                terms.Add(new(node, Outlet.Reaction, weights[node]));
        }

        return terms;
    }

    // A copy has no edge and no load, so any conductance will do. The least of all adds least to the norms.
    private void GroundCopies(double[] ground, double[] inverse)
    {
        if (Nodes.ToCopies is null)
            return;
        var resistance = Ranks.Max(inverse.Where(double.IsFinite).DefaultIfEmpty().Max());
        foreach (var copy in Nodes.Copies)
            (ground[copy], inverse[copy]) = (1 / resistance, resistance);
    }

    private Laplacian Assembled(ILookup<int, WeightedEdge>? wraps)
    {
        var weights = new LatticeWeights(Nodes, Medium.Grid.Dimension, WriteWeights);
        return new(OwnNetwork(weights, wraps), Ranks.Count == 1 ? CutEdges.None : Cut(weights), Nodes.Workers);
    }

    private CutEdges Cut(LatticeWeights lattice)
    {
        var (faces, route) = Nodes.Owned.Faces();
        var weights = WeightsAcross(faces, route, lattice);
        int[] open = [.. Enumerable.Range(0, faces.Length).Where(face => weights[face] > 0)];
        return new(Route.Trading(Ranks, Array.ConvertAll(open, face => faces[face].Rank), tag: 1),
            Array.ConvertAll(open, face => Layout.NodeAt(faces[face].Place)), Array.ConvertAll(open, face => weights[face]));
    }

    private Network OwnNetwork(LatticeWeights source, ILookup<int, WeightedEdge>? wraps) =>
        new(Nodes.Count, width: Medium.Grid.Dimension, Nodes.Workers, rows =>
    {
        var nodes = Nodes;
        var lattice = nodes.Lattice;
        int[] strides = [1, lattice.X, lattice.Stride(2)];
        var weights = new double[Medium.Grid.Dimension][];
        for (var axis = 0; axis < weights.Length; axis++)
            weights[axis] = new double[lattice.X];
        var start = -lattice.X;
        for (int node = rows.First, place = nodes.PlaceOf(node); node < rows.End; node++, place++)
        {
            place = nodes.NextPlace(place);
            if (place >= start + lattice.X)
            {
                start = place - place % lattice.X;
                for (var axis = 0; axis < weights.Length; axis++)
                    source.WriteInner(lattice.Place(start), axis, weights[axis]);
            }
            for (var axis = 0; axis < weights.Length; axis++)
            {
                if (weights[axis][place - start] is > 0 and var weight && nodes.Holds(place + strides[axis]))
                    rows.Add(nodes[place + strides[axis]], weight);
            }
            AddLinks(rows, place);
            if (wraps is not null)
                AddEdges(rows, wraps[node]);
            rows.EndRow();
        }
    });

    private static void AddEdges(RowWriter row, IEnumerable<WeightedEdge> edges)
    {
        foreach (var parallel in edges.GroupBy(edge => edge.Other, edge => edge.Weight))
            row.Add(parallel.Key, parallel.Sum());
    }
}
