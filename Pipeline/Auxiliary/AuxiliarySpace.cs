namespace CemFunctional;

/// <summary>Each block's lowest modes, ∫κ∇φ·∇w = λ·s(φ,w) with s(v,w) = ∫κ̃vw, and the patch problems that they define.</summary>
/// <remarks>With the columns Q = Sφ, the form a(v,w) + s(πv,πw) has the matrix B = A + QQᵀ.</remarks>
public sealed record AuxiliarySpace
{
    private readonly BlockModes[] blocks;
    private readonly int[] firstMode;

    internal AuxiliarySpace(SnapshotSpace snapshots, Modes modes, Partition partition, BlockModes[] blocks)
    {
        Snapshots = snapshots;
        Modes = modes;
        Partition = partition;
        this.blocks = blocks;
        firstMode = new int[blocks.Length + 1];
        for (var block = 0; block < blocks.Length; block++)
            firstMode[block + 1] = firstMode[block] + blocks[block].Pairs.Values.Length;
        SpectralGap = blocks.Min(block => block.Pairs.Next);
        Patches = PatchProblems(Cut.Clamped);
    }

    /// <summary>The fine system.</summary>
    public SnapshotSpace Snapshots { get; internal init; }

    /// <summary>The number of modes in all blocks.</summary>
    public int Dofs => firstMode[^1];

    /// <summary>Λ, the smallest eigenvalue left out; infinite if none was.</summary>
    public double SpectralGap { get; }

    internal Modes Modes { get; }

    internal Partition Partition { get; }

    /// <summary>The principal submatrices of A and B.</summary>
    internal PatchProblems Patches { get; }

    private CoarseGrid Coarse => Snapshots.Coarse;

    /// <summary>The eigenvalues that a block keeps, lowest first.</summary>
    /// <exception cref="CemException">There is no such block.</exception>
    public ImmutableArray<double> Eigenvalues(GridIndex block) => [.. Pairs(block).Values];

    /// <summary>The modes φ that a block keeps, each with s(φ,φ) = 1.</summary>
    /// <exception cref="CemException">There is no such block.</exception>
    public ImmutableArray<Field> Eigenfunctions(GridIndex block) =>
        [.. Pairs(block).Vectors.Select(values => new Field(Coarse.AroundBlock(block), values))];

    /// <summary>χ, the function of a coarse node in the partition of unity.</summary>
    /// <exception cref="CemException">There is no such node.</exception>
    public Field Hat(GridIndex node)
    {
        var hat = new Field(Coarse.AroundNode(node));
        foreach (var block in hat.Support.Box)
            HatOn(node, block).CopyTo(hat.On(block).AsSpan());
        return hat;
    }

    /// <summary>s(v, w) = ∫κ̃vw.</summary>
    public double WeightedProduct(Field v, Field w) => Snapshots.Integrate(v, w,
        block => Partition.WeightedMass(Coarse, block, blocks[Coarse.Number(block.Place)].CornerFunctions));

    /// <summary>πv = Σⱼs(v,φⱼ)·φⱼ, the s-orthogonal projection onto the modes.</summary>
    public Field Project(Field v) => Field.Build(Coarse.Whole.Meet(v.Support), Snapshots.Form.Workers, (block, projection) =>
    {
        var pairs = Pairs(block);
        for (var mode = 0; mode < pairs.Values.Length; mode++)
        {
            var coefficient = Vectors.Dot(pairs.Duals[mode], v.On(block));
            Vectors.AddMultiple(projection, coefficient, pairs.Vectors[mode]);
        }
    });

    /// <summary>The x on a patch with a(x,w) + s(πx,πw) = load(w) for all w on it: the principal submatrix of B.</summary>
    /// <remarks>A patch is factorized once, as far as <see cref="Resources.CacheBytes"/> allows.</remarks>
    /// <exception cref="CemException">The penalty is too weak.</exception>
    public Field SolveConstrained(CoarsePatch patch, Field load) => Patches.SolveB(Coarse.Whole.Meet(patch), load);

    /// <summary>The x on a patch with a(x,w) = load(w) for all w on it: the principal submatrix of A.</summary>
    /// <remarks>The load must sum to zero on any sealed region inside the patch, as a residual does.</remarks>
    /// <exception cref="CemException">The penalty is too weak.</exception>
    public Field SolveLocal(CoarsePatch patch, Field load) => Patches.SolveA(Coarse.Whole.Meet(patch), load);

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"AuxiliarySpace of {Dofs} modes ({Modes}, {Partition}), gap {SpectralGap:G4}");

    /// <summary>The number among all modes of a block's first.</summary>
    internal int FirstMode(GridIndex block) => firstMode[Coarse.Number(block)];

    internal int ModeCount(GridIndex block) => Pairs(block).Values.Length;

    /// <summary>A block's λ, φ and Sφ. The constants of its parts come first, in the order of the parts.</summary>
    internal Eigenpairs Pairs(GridIndex block) => blocks[Coarse.Number(block)].Pairs;

    /// <summary>Only for the maker of the sum: adds χ·v to it.</summary>
    internal Field AddHatProduct(Field sum, GridIndex node, Field v)
    {
        foreach (var block in Coarse.Around(node))
            Vectors.AddProduct(sum.On(block), HatOn(node, block), v.On(block));
        return sum;
    }

    /// <summary>B on patches with one kind of cut, with a cache of its own. The duals Sφ are the columns of Q.</summary>
    internal PatchProblems PatchProblems(Cut cut) => new(Snapshots.Form, cut,
        piece => piece with { Columns = Pairs(piece.Place).Duals, FirstColumn = FirstMode(piece.Place) });

    private double[] HatOn(GridIndex node, GridIndex block) =>
        blocks[Coarse.Shape.Number(block)].CornerFunctions[Coarse.Corners.Number(node.Minus(block))];
}

/// <summary>A block's eigenpairs, and its corners' functions in the partition of unity.</summary>
internal sealed record BlockModes(Eigenpairs Pairs, double[][] CornerFunctions);
