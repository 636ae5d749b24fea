namespace CemFunctional;

/// <summary>Each block's lowest modes, ∫κ∇φ·∇w = λ·s(φ,w) with s(v,w) = ∫κ̃vw, and the patch problems that they define.</summary>
/// <remarks>With the columns Q = Sφ, the form a(v,w) + s(πv,πw) has the matrix B = A + QQᵀ.</remarks>
[TypeFormatterSource]
public sealed record AuxiliarySpace
{
    private readonly Eigenpairs[] pairs;
    private readonly Memo<BlockModes[]> weighted;
    private readonly int[] firstMode;
    private readonly Memo<int[]> firstColumn;

    internal AuxiliarySpace(
        SnapshotSpace snapshots, Modes modes, Partition partition, Eigenpairs[] pairs, Memo<BlockModes[]> weighted)
    {
        Snapshots = snapshots;
        Modes = modes;
        Partition = partition;
        this.pairs = pairs;
        this.weighted = weighted;
        firstMode = Firsts(pairs);
        firstColumn = new(() => Firsts(Array.ConvertAll(weighted.Value, block => block.Pairs)));
        SpectralGap = pairs.Min(block => block.Next);
        Patches = PatchProblems(Cut.Dirichlet);
    }

    /// <summary>The fine system.</summary>
    public SnapshotSpace Snapshots { get; internal init; }

    /// <summary>The number of modes in all blocks.</summary>
    public int Dofs => firstMode[^1];

    /// <summary>Λ, the smallest eigenvalue left out; infinite if none was.</summary>
    public double SpectralGap { get; }

    internal Modes Modes { get; }

    internal Partition Partition { get; }

    /// <summary>The problem, without its source, that the modes were made for, if they have been kept for another.</summary>
    internal Problem? KeptFrom { get; private init; }

    /// <summary>Whether the default basis of these modes is the space on which estimates measure the long-range error.</summary>
    internal bool SpansLongRange => Modes.SpansLongRange && Partition.SpansLongRange && KeptFrom is null;

    /// <summary>The principal submatrices of A and B.</summary>
    internal PatchProblems Patches { get; }

    private CoarseGrid Coarse => Snapshots.Coarse;

    /// <summary>The eigenvalues that a block keeps, lowest first.</summary>
    /// <exception cref="CemException">There is no such block.</exception>
    public ImmutableArray<double> Eigenvalues(GridIndex block) => [.. Pairs(block).Values];

    /// <summary>The lowest eigenvalue that a block leaves out, to about five digits; infinite if it keeps all.</summary>
    /// <exception cref="CemException">There is no such block.</exception>
    public double NextEigenvalue(GridIndex block) => Pairs(block).Next;

    /// <summary>The modes φ that a block keeps, each with s(φ,φ) = 1 unless they are the coupled ones.</summary>
    /// <exception cref="CemException">There is no such block.</exception>
    public ImmutableArray<Field> Eigenfunctions(GridIndex block) =>
        [.. Pairs(block).Vectors.Select(values => new Field(Coarse.AroundBlock(block), values))];

    /// <summary>
    /// The lowest pairs of a(φ,w) = λ·s(φ,w) on any patch, with no flow across its edge, as GMsFEM takes them around a node.
    /// </summary>
    /// <returns>That many, or all that the patch has, lowest first and with s(φ,φ) = 1.</returns>
    /// <exception cref="CemException">The count is below 1, or the penalty is too weak.</exception>
    public ImmutableArray<(double Eigenvalue, Field Mode)> Eigenpairs(CoarsePatch patch, int count)
    {
        ThrowIfNull(patch);
        CemException.Require(count >= 1, "count", $"A patch cannot give {count} modes. Ask for 1 or more.");
        return patch.Dofs == 0 ? [] : PatchModes.Of(this, Coarse.Whole.Meet(patch), count);
    }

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
    public double WeightedProduct(Field v, Field w)
    {
        ThrowIfNull(v);
        ThrowIfNull(w);
        return Snapshots.Integrate(v, w, WeightedMass);
    }

    /// <summary>The load s(v, ·), that is Sv. Those of the modes are the columns of Q.</summary>
    public Field WeightedLoad(Field v)
    {
        ThrowIfNull(v);
        return Field.Build(Coarse.Whole.Meet(v.Support), Snapshots.Form.Workers,
            (block, load) => WeightedMass(Snapshots.Form[block]).Apply(new Panel(load, 1), 1, new(v.On(block), 1)));
    }

    /// <summary>πv = Σⱼs(v,φⱼ)·φⱼ, the s-orthogonal projection onto the modes.</summary>
    public Field Project(Field v)
    {
        ThrowIfNull(v);
        return Field.Build(Coarse.Whole.Meet(v.Support), Snapshots.Form.Workers, (block, projection) =>
        {
            var (_, modes, duals, _) = Weighted(block).Pairs;
            for (var mode = 0; mode < modes.Length; mode++)
            {
                var coefficient = Vectors.Dot(duals[mode], v.On(block));
                Vectors.AddMultiple(projection, coefficient, modes[mode]);
            }
        });
    }

    /// <summary>The x on a patch with a(x,w) + s(πx,πw) = load(w) for all w on it: the principal submatrix of B.</summary>
    /// <remarks>
    /// A patch is factorized once, as far as <see cref="Resources.CacheBytes"/> allows. With convection, A + C stands for A here
    /// and in <see cref="SolveLocal"/>, and is factorized at each call.
    /// </remarks>
    /// <exception cref="CemException">The penalty is too weak.</exception>
    public Field SolveConstrained(CoarsePatch patch, Field load)
    {
        ThrowIfNull(patch);
        ThrowIfNull(load);
        return Convected(patch, load, block => Weighted(block).Pairs.Duals) ?? Patches.SolveB(Coarse.Whole.Meet(patch), load);
    }

    /// <summary>The x on a patch with a(x,w) = load(w) for all w on it: the principal submatrix of A.</summary>
    /// <remarks>The load must sum to zero on any sealed region inside the patch, as a residual does.</remarks>
    /// <exception cref="CemException">The penalty is too weak.</exception>
    public Field SolveLocal(CoarsePatch patch, Field load)
    {
        ThrowIfNull(patch);
        ThrowIfNull(load);
        return Convected(patch, load, _ => []) ?? Patches.SolveA(Coarse.Whole.Meet(patch), load);
    }

    /// <summary>Whether both come from equal fine systems, modes and partitions.</summary>
    public bool Equals(AuxiliarySpace? other) =>
        other is not null && Snapshots == other.Snapshots && Modes == other.Modes && Partition == other.Partition
        && KeptFrom == other.KeptFrom;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Snapshots, Modes);

    /// <inheritdoc/>
    public override string ToString() =>
        Invariant($"AuxiliarySpace of {Dofs} modes ({Modes}, {Partition}), gap {SpectralGap:G4}");

    /// <summary>The modes that a fresh stage would give a system whose form came from this one's.</summary>
    internal AuxiliarySpace Rebuilt(SnapshotSpace snapshots)
    {
        var (found, made) = Modes.Eigenproblem.SolveAgain(snapshots, Modes, Partition, weighted);
        return new(snapshots, Modes, Partition, found, made);
    }

    /// <summary>The same modes in a system with another matrix, or new ones if the blocks' parts have changed.</summary>
    /// <remarks>B is definite only if the modes hold the level of every part.</remarks>
    internal AuxiliarySpace KeptIn(SnapshotSpace snapshots)
    {
        var kept = Dofs > 0 && Coarse.Blocks.All(block => snapshots.Form[block].Parts.AreLike(Snapshots.Form[block].Parts))
            ? new(snapshots, Modes, Partition, pairs, BlockModes.Spanning(snapshots.Form, pairs, Partition))
            : snapshots.Auxiliary(Modes, Partition);
        return kept with { KeptFrom = KeptFrom ?? Snapshots.Problem.With(source: Source.None) };
    }

    /// <summary>The blocks whose terms or modes differ from those of the space that this one was rebuilt from.</summary>
    internal BlockSet ChangesFrom(AuxiliarySpace earlier)
    {
        static bool AreEqual(double[] own, double[] other) => own == other || own.AsSpan().SequenceEqual(other);
        bool HasSameModes(GridIndex block) => ModeCount(block) == earlier.ModeCount(block)
            && !Pairs(block).Vectors.Zip(earlier.Pairs(block).Vectors, AreEqual).Contains(false);
        return new(Coarse, block => Snapshots.Form.Changed.Holds(block) || !HasSameModes(block));
    }

    /// <summary>The memory of a basis of these modes, on some layers.</summary>
    internal MemoryNeed Need(int layers) =>
        MemoryNeed.Of(Snapshots) with { Modes = (double)Dofs / Coarse.Blocks.Length, Layers = Dofs == 0 ? 0 : layers };

    /// <summary>The number among all modes of a block's first.</summary>
    internal int FirstMode(GridIndex block) => firstMode[Coarse.Number(block)];

    internal int ModeCount(GridIndex block) => Pairs(block).Values.Length;

    internal int FirstMode(int block) => firstMode[block];

    /// <summary>The values of each of a block's modes.</summary>
    internal double[][] ModeValues(int block) => pairs[block].Vectors;

    /// <summary>Which of a block's modes is the constant of a part that touches no Dirichlet side.</summary>
    internal int ConstantOf(GridIndex block, int part) => Modes.Eigenproblem.ConstantOf(Snapshots.Form, block, part);

    /// <summary>Only for the maker of the sum: adds χ·v to it.</summary>
    internal Field AddHatProduct(Field sum, GridIndex node, Field v)
    {
        foreach (var block in Coarse.Around(node))
            Vectors.AddProduct(sum.On(block), HatOn(node, block), v.On(block));
        return sum;
    }

    /// <summary>A load applied to χ.</summary>
    internal double HatDot(GridIndex node, Field load) =>
        Coarse.Around(node).ToArray().Sum(block => Vectors.Dot(HatOn(node, block), load.On(block)));

    /// <summary>B on patches with one kind of cut, with a cache of its own. The duals Sφ are the columns of Q.</summary>
    internal PatchProblems PatchProblems(Cut cut) => new(Snapshots.Form, cut,
        piece => piece with
        {
            Columns = Weighted(piece.Place).Pairs.Duals,
            FirstColumn = firstColumn.Value[Coarse.Number(piece.Place)],
        });

    internal Stencil WeightedMass(Block block) => Partition.WeightedMass(Coarse, block, Weighted(block.Place).CornerFunctions);

    private static int[] Firsts(Eigenpairs[] byBlock)
    {
        var firsts = new int[byBlock.Length + 1];
        for (var block = 0; block < byBlock.Length; block++)
            firsts[block + 1] = firsts[block] + byBlock[block].Values.Length;
        return firsts;
    }

    // The solution with A + C + QQᵀ; none if the problem has no C.
    private Field? Convected(CoarsePatch patch, Field load, Func<GridIndex, double[][]> columns) =>
        Snapshots.Terms.IsSymmetric ? null : new ConvectionFactor(Snapshots.Form, Coarse.Whole.Meet(patch), columns).Solve(load);

    private Eigenpairs Pairs(GridIndex block) => pairs[Coarse.Number(block)];

    private BlockModes Weighted(GridIndex block) => weighted.Value[Coarse.Shape.Number(block)];

    private double[] HatOn(GridIndex node, GridIndex block) =>
        Weighted(block).CornerFunctions[Coarse.Corners.Number(node.Minus(block))];
}
