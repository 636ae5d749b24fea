namespace CemFunctional;

/// <summary>An estimate of the memory that a run needs apart from its caches, which only save time.</summary>
/// <param name="Grid">The cells.</param>
/// <param name="Blocks">The blocks along each axis.</param>
/// <param name="Scheme">The discretization.</param>
internal sealed record MemoryNeed(Grid Grid, IReadOnlyList<int> Blocks, Scheme Scheme)
{
    // What the runtime takes for itself.
    private const double RuntimeBytes = 1e8;

    // The search for a large block's modes holds about this many vectors, and each block has this much bookkeeping.
    private const double SearchVectors = 1000, NumbersPerBlock = 1500;

    // Half as much again as the coarse factor goes to fronts on their way up.
    private const double WithFronts = 1.5;

    // Earlier steps leave a fifth as much again for the garbage collector.
    private const double WithGarbage = 1.2;

    // A factorization takes as long as this many solves, and the search for modes passes over its vectors this often.
    private const double SolvesPerFactorization = 10, SearchRounds = 3;

    // A change that leaves more than this share of the need is not worth suggesting.
    private const double WorthSuggesting = 0.95;

    // In conjugate gradients, the measured peaks: for each cell of the medium, and for each node of the model and of each load.
    private const double BytesPerCell = 16, BytesPerNode = 170, BytesPerLoad = 110;

    private const double BytesPerTracedCell = 300;

    // A basis without patches keeps the blocks' matrices and modes, in about this many numbers for each unknown.
    private const double NumbersWithModes = 70;

    // The cache takes this share of what is left over, and the rest allows for errors in the estimate.
    private const double CacheShare = 0.5;

    /// <summary>The modes in a block.</summary>
    public double Modes { get; init; } = UsualModes(Grid, Blocks);

    public int Layers { get; init; } = 1;

    public int OnlineLayers { get; init; }

    /// <summary>The online functions for each coarse node by the end. Uniform marking takes about four to reach 1e-4.</summary>
    public double OnlineFunctions { get; init; } = 4;

    /// <summary>The loads that the multigrid works on at once. Every run needs it, if only for its flows.</summary>
    public int Loads { get; init; }

    public double ActiveShare { get; init; } = 1;

    public bool Reference { get; init; }

    public bool Traces { get; init; }

    /// <summary>Whether the online functions have a coarse factor of their own.</summary>
    public bool Iterates { get; init; }

    public int Threads { get; init; } = 1;

    public double Bytes => RuntimeBytes + PatchBytes + SweepBytes + sizeof(double) * ReferenceFactor
        + (Traces ? BytesPerTracedCell * Grid.CellCount : 0);

    /// <summary>The time of the adaptive method, roughly, in numbers of factors that are read.</summary>
    /// <remarks>Each patch is solved for every mode on it, and once more in each step.</remarks>
    public double Work
    {
        get
        {
            if (!HasPatches)
                return 0;
            var nodes = Product(axis => Blocks[axis] + 1);
            var offlineWidth = 2.0 * Layers;
            var offline = LatticeFactor(offlineWidth) * (SolvesPerFactorization + KeptModes * Covered(offlineWidth));
            var online = LatticeFactor(OnlineWidth) * SolvesPerFactorization * OnlineFunctions;
            var search = LatticeFactor(1) * Math.Min(SearchVectors, Math.Sqrt(Unknowns / BlockCount)) * SearchRounds;
            return nodes * (offline + online) + BlockCount * search + Math.Pow(CoarseFactor, 1.25);
        }
    }

    public bool HasOfflineSpace => HasPatches || Modes > 0;

    private bool HasPatches => Layers > 0 || OnlineFunctions > 0;

    private double PatchBytes => HasPatches ? WithGarbage * sizeof(double) * PatchNumbers : 0;

    private double PatchNumbers => Stored + CoarseMatrix + WithFronts * CoarseFactor + Threads * PatchFactor
        + SearchVectors * UnknownsUnderWay + NumbersPerBlock * BlockCount;

    // Half of each row is kept, with a column number beside each entry.
    private double CoarseMatrix => 0.75 * BlockCount * (KeptModes + OnlineFunctions)
        * (KeptModes * Covered(2 * OfflineWidth + 1) + OnlineFunctions * Covered(OfflineWidth + OnlineWidth + 1));

    // Unknowns on a cell's faces are shared with inactive cells too.
    private double Nodes => Unknowns * Math.Min(1, ActiveShare * (1 + ExtraPlanes));

    private double SweepBytes => Loads == 0 ? 0 : Grid.CellCount * BytesPerCell + Nodes * (BytesPerNode + Loads * BytesPerLoad)
        + (Modes > 0 && !HasPatches ? sizeof(double) * (NumbersWithModes * Unknowns + Threads * LatticeFactor(1)) : 0);

    private double BlockCount => Product(axis => Blocks[axis]);

    /// <summary>The unknowns of the blocks that the threads work on at one time.</summary>
    private double UnknownsUnderWay => Math.Min(Threads, BlockCount) * Unknowns / BlockCount;

    private double Unknowns => Product(axis => Grid.Cells[axis] + ExtraPlanes * Blocks[axis]);

    // How many more planes of unknowns than cells a block has.
    private int ExtraPlanes => Scheme.Terms.Element.Planes - 1;

    private double KeptModes => Math.Min(Modes, Unknowns / BlockCount);

    // The blocks along an axis that an offline and an online function cover.
    private double OfflineWidth => 2.0 * Layers + 1;

    private double OnlineWidth => 2.0 * OnlineLayers + 2;

    private double Stored
    {
        get
        {
            var stencilsHatsAndFields = Grid.Dimension == 2 ? 70 : 55;
            var modesAndDuals = 2 * KeptModes;
            var offline = KeptModes * Covered(OfflineWidth);
            var online = (OnlineFunctions + 1) * Covered(OnlineWidth);
            return Unknowns * (stencilsHatsAndFields + modesAndDuals + offline + online);
        }
    }

    private double CoarseFactor =>
        Iterates ? FactorOf(KeptModes, 0) + FactorOf(0, OnlineFunctions) : FactorOf(KeptModes, OnlineFunctions);

    private double PatchFactor => LatticeFactor(Math.Max(2.0 * Layers, OnlineWidth));

    private double ReferenceFactor => Reference ? LatticeFactor(double.PositiveInfinity) : 0;

    /// <summary>Of a fine system with nothing built on it, for a stage to fill in.</summary>
    public static MemoryNeed Of(SnapshotSpace fine) => new(fine.Problem.Grid.Local, fine.Coarse.Counts, fine.Scheme)
    {
        ActiveShare = (double)fine.Problem.Rock.ActiveCells / Math.Max(1, fine.Problem.Grid.CellCount),
        Layers = 0,
        OnlineFunctions = 0,
        Threads = Math.Min(fine.Form.Resources.Threads, Environment.ProcessorCount),
    };

    /// <inheritdoc cref="Fitted" path="/exception"/>
    public void Require(SnapshotSpace snapshots) => snapshots.Form.Fine.Ranks.Together(() => Fitted(snapshots.Form.Resources));

    /// <summary>How many loads can be under way at once: at least one, and no more than some number.</summary>
    public int LoadsThatFit(long availableBytes, int most) =>
        1 + Enumerable.Range(2, Math.Max(0, most - 1)).Count(loads => (this with { Loads = loads }).Bytes <= availableBytes);

    /// <summary>The resources, with the cache cut to what is left over.</summary>
    /// <exception cref="CemException">The run cannot fit. The message suggests settings that would.</exception>
    public Resources Fitted(Resources resources)
    {
        var availableBytes = resources.MemoryBytes;
        if (Bytes > availableBytes && Grid.IsShared)
        {
            throw new CemException(FaultKind.Memory, "resources", name =>
                Invariant($"Rank {Grid.Communicator.Rank} needs about {Bytes / 1e9:G3} GB of memory, and its share of ")
                + Invariant($"{name("memory-limit")} is {availableBytes / 1e9:G3} GB. Spread the ranks over more machines."));
        }
        if (Bytes > availableBytes)
        {
            throw new CemException(FaultKind.Memory, "resources", name =>
                Invariant($"This run needs about {Bytes / 1e9:G3} GB of memory, ")
                + Invariant($"and {name("memory-limit")} is {availableBytes / 1e9:G3} GB. ") + Cure(availableBytes, name));
        }
        var leftOver = availableBytes - Bytes;
        return resources with { CacheBytes = Math.Min(resources.CacheBytes, (long)(CacheShare * leftOver)) };
    }

    // The default threshold gives 1.1 on channels and on cubic cells. In a flat block each layer of cells comes to have its own
    // mode, which makes 7 or 8 on SPE10.
    private static double UsualModes(Grid grid, IReadOnlyList<int> blocks)
    {
        if (grid.Dimension == 2)
            return 1.2;
        double[] widths = [.. grid.Size.Select((size, axis) => size / blocks[axis])];
        var thin = Array.IndexOf(widths, widths.Min());
        var flatness = Math.Sqrt(widths[(thin + 1) % 3] * widths[(thin + 2) % 3]) / widths[thin];
        return Math.Max(1.2, Math.Min(2 * flatness - 1, (double)grid.Cells[thin] / blocks[thin]));
    }

    // The functions that cover a plane of blocks separate the others. A cut needs a block to spare on either side.
    private double FactorOf(double modes, double online) => new Fill(
        PerSeparatorPlace: modes * OfflineWidth + online * OnlineWidth, PerPlace: modes + online, LeafExtent: OnlineWidth + 2)
        .Of(Blocks.Select(count => (double)count));

    // For a patch that is some blocks wide.
    private double LatticeFactor(double width)
    {
        double Extent(int blocks, int axis) => Math.Min(blocks, width) * (ExtraPlanes + (double)Grid.Cells[axis] / blocks);
        var sideOfBandedLeaf = Grid.Dimension == 2 ? 10 : 5;
        return new Fill(PerSeparatorPlace: 1, PerPlace: 1, LeafExtent: sideOfBandedLeaf).Of(Blocks.Select(Extent));
    }

    private double Covered(double width) => Product(axis => Math.Min(width, Blocks[axis]));

    private double Product(Func<int, double> along) =>
        Enumerable.Range(0, Grid.Dimension).Aggregate(1.0, (product, axis) => product * along(axis));

    // Each cure is tried on top of those before it.
    private string Cure(long availableBytes, Func<string, string> name)
    {
        var usual = DefaultBlocks.For(Grid);
        int[] larger = [.. usual.Select(count => (count + 1) / 2)];
        (string Setting, string Words, Func<MemoryNeed, MemoryNeed> Change)[] cures =
        [
            ("reference", $"no {name("reference")}", need => need with { Reference = false }),
            ("trace", $"no {name("trace")}", need => need with { Traces = false }),
            ("online-layers", $"{name("online-layers")} 0", need => need with { OnlineLayers = 0 }),
            ("layers", $"{name("layers")} 1", need => need with { Layers = Math.Min(1, need.Layers) }),
            ("modes", "the default modes", need => need with { Modes = UsualModes(Grid, Blocks) }),
            ("blocks", $"{name("blocks")} {string.Join('x', usual)}", need => need with { Blocks = usual }),
            ("blocks", $"{name("blocks")} {string.Join('x', larger)}", need => need with { Blocks = larger }),
            ("threads", $"{name("threads")} 1", need => need with { Threads = 1 }),
        ];
        var changed = this;
        var used = new OrderedDictionary<string, string>();
        foreach (var (setting, words, change) in cures)
        {
            if (change(changed).Bytes >= WorthSuggesting * changed.Bytes)
                continue;
            used[setting] = words;
            changed = change(changed);
            var settings = string.Join(" and ", used.Values);
            if (changed.Bytes <= availableBytes)
                return Invariant($"It would fit, in about {changed.Bytes / 1e9:G3} GB, with {settings}.");
        }
        return Invariant($"No setting makes it fit. About {Grid.CellCount * availableBytes / changed.Bytes:G2} cells would: ")
            + $"use a {name("crop")}, one {name("layer")}, less {name("refine")} or a coarser grid.";
    }
}
