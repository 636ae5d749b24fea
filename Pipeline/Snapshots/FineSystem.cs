namespace CemFunctional;

/// <summary>
/// A scheme's matrix A on the whole grid, on vectors of the active unknowns alone; and a graph Laplacian L with A ≥ c·L.
/// </summary>
/// <remarks>Every residual is taken here. The multigrid cycle and the bound see nothing of a scheme but L and c.</remarks>
internal abstract class FineSystem
{
    private readonly Memo<Laplacian> laplacian;
    private readonly Memo<ConnectedRegions> regions;
    private readonly Memo<Multigrid> multigrid;
    private readonly Memo<(double[] Ground, double[] InverseDiagonal)> pinned;

    protected FineSystem(Medium medium, CoarseGrid coarse, Workers workers)
    {
        Medium = medium;
        Layout = new(medium, coarse, workers);
        laplacian = new(() => new(Assembled(), workers));
        regions = new(() => new(this));
        pinned = new(() =>
        {
            var ground = Ground();
            var inverse = Laplacian.InverseDiagonal(ground);
            Regions.Pin(ground, inverse);
            return (ground, inverse);
        });
        multigrid = new(() => new(Nodes, Laplacian, pinned.Value.Ground, pinned.Value.InverseDiagonal));
    }

    public Medium Medium { get; }

    public NodeLayout Layout { get; }

    public Numbering Nodes => Layout.Nodes;

    /// <summary>The edges of L.</summary>
    public Laplacian Laplacian => laplacian.Value;

    /// <summary>The terms of L on the Dirichlet sides.</summary>
    public abstract SideTerm[] SideTerms { get; }

    /// <summary>c.</summary>
    /// <exception cref="CemException">The scheme's settings allow no proof of a c above 0.</exception>
    public abstract double Coercivity { get; }

    public ConnectedRegions Regions => regions.Value;

    /// <summary>On L, with one node of each sealed region grounded. That changes nothing for a load that balances.</summary>
    public Multigrid Multigrid => multigrid.Value;

    /// <summary>The same form on one block, for the stages that work on patches.</summary>
    public abstract Block BlockAt(GridIndex place, Store store);

    /// <summary>The face on one side of a block. Without another block, it lies on a Dirichlet side of the box.</summary>
    public abstract Face FaceBetween(Block own, Block? other, Side side, Store store);

    /// <summary>Each node's conductance to the Dirichlet sides in L.</summary>
    public double[] Ground()
    {
        var sums = Vectors.Zeros(Nodes.Count);
        foreach (var (node, _, weight) in SideTerms)
            sums[node] += weight;
        return sums;
    }

    /// <summary>√Σ diag(L)·u²: about the energy of changing each entry by its own size. It scales the round-off.</summary>
    public double DiagonalNorm(double[] u)
    {
        var inverse = pinned.Value.InverseDiagonal;
        return Math.Sqrt(Nodes.Sum(run => Vectors.SquareOver(inverse.AsSpan(run), u.AsSpan(run))));
    }

    /// <summary>Au, with zero on the Dirichlet sides.</summary>
    public double[] Apply(double[] u)
    {
        var image = Vectors.Unset(u.Length);
        WriteInnerTerms(image, u, load: []);
        AddSideTerms(image, u, (_, _) => 0);
        return image;
    }

    /// <summary>a(v,v), which costs less than Av.</summary>
    public abstract double SquaredEnergy(double[] v);

    /// <summary>y = Au − load, without the terms of the Dirichlet sides. The load may be empty.</summary>
    public abstract void WriteInnerTerms(double[] y, double[] u, double[] load);

    /// <summary>Adds those terms, given each side's pressure at a node.</summary>
    /// <returns>The outflow through each of the six sides.</returns>
    public abstract Outflow[] AddSideTerms(double[] y, double[] u, Func<Side, int, double> pressure);

    /// <inheritdoc cref="Medium.Crosses"/>
    public abstract bool Crosses(Axis axis);

    /// <summary>A function near u that has no jump, and takes the Dirichlet values as exactly as the scheme can.</summary>
    public virtual double[] Conforming(double[] u, Func<Side, int, double> pressure) => u;

    /// <summary>For each place of a line along x, the weight in L to the next place along an axis, or zero.</summary>
    protected abstract void WriteWeights(GridIndex line, int axis, Span<double> weights);

    /// <summary>Adds a node's edges to later nodes that are not its neighbours.</summary>
    protected virtual void AddLinks(RowWriter row, int cell)
    {
    }

    private Network Assembled() => new(Nodes.Count, width: Medium.Grid.Dimension, Nodes.Workers, rows =>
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
                    WriteWeights(lattice.Place(start), axis, weights[axis]);
            }
            for (var axis = 0; axis < weights.Length; axis++)
            {
                if (weights[axis][place - start] is > 0 and var weight && nodes.Holds(place + strides[axis]))
                    rows.Add(nodes[place + strides[axis]], weight);
            }
            AddLinks(rows, place);
            rows.EndRow();
        }
    });
}

/// <summary>The term weight·(u − p)² at a node on a Dirichlet side.</summary>
internal readonly record struct SideTerm(int Node, Side Side, double Weight);

/// <summary>For the outward flux Φ on a side with the pressure p: ∫Φ and ∫pΦ.</summary>
internal readonly record struct Outflow(double Flow, double Work)
{
    public Outflow Plus(double flux, double pressure) => new(Flow + flux, Work + flux * pressure);
}
