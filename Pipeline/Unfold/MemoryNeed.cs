namespace CemFunctional;

/// <summary>An estimate of the memory that a run needs apart from its caches, which only save time.</summary>
/// <param name="Grid">The cells.</param>
/// <param name="Blocks">The blocks along each axis.</param>
internal sealed record MemoryNeed(Grid Grid, IReadOnlyList<int> Blocks)
{
    /// <summary>The modes in a block. The default threshold gives 1.1 on channels in 2D, and about 4 on SPE10 in 3D.</summary>
    public double Modes { get; init; } = Grid.Dimension == 2 ? 1.2 : 3;

    public int Layers { get; init; } = 1;

    public int OnlineLayers { get; init; }

    /// <summary>The online functions for each coarse node by the end. Uniform marking takes about four to reach 1e-4.</summary>
    public double OnlineFunctions { get; init; } = 4;

    public bool Reference { get; init; }

    public int Threads { get; init; } = 1;

    public double Bytes => 8 * (Stored + 1.5 * CoarseFactor + Threads * PatchFactor + (Reference ? LatticeFactor(Blocks) : 0));

    private double Nodes => Product(axis => Grid.Cells[axis] + Blocks[axis]);

    private double KeptModes => Math.Min(Modes, Nodes / Product(axis => Blocks[axis]));

    // Stencils, hats and whole fields; then each function on the blocks that it covers.
    private double Stored => Nodes * ((Grid.Dimension == 2 ? 30 : 55) + KeptModes * (2 + Covered(2.0 * Layers + 1))
        + (OnlineFunctions + 1) * Covered(2.0 * OnlineLayers + 2));

    // The functions that cover a plane of blocks separate the others. Half as much again goes to fronts on their way up.
    private double CoarseFactor => Fill([.. Blocks.Select(count => (double)count)],
        KeptModes * (2.0 * Layers + 1) + OnlineFunctions * (2.0 * OnlineLayers + 2),
        KeptModes + OnlineFunctions, 2.0 * OnlineLayers + 4);

    private double PatchFactor =>
        LatticeFactor([.. Blocks.Select(count => (int)Math.Min(count, 2.0 * Math.Max(Layers, OnlineLayers + 1)))]);

    /// <summary>The modes in a block under a threshold. By Weyl's law they grow as its power d/2.</summary>
    public double ModesBelow(double threshold) => Modes + 0.2 * Math.Pow(Math.Max(0, threshold - 0.5), Grid.Dimension / 2.0);

    /// <summary>The resources, with the cache cut to what is left over.</summary>
    /// <exception cref="CemException">The run cannot fit. The message suggests settings that would.</exception>
    public Resources Fitted(Resources resources, long availableBytes) => Bytes <= availableBytes
        ? resources with { CacheBytes = Math.Min(resources.CacheBytes, (long)((availableBytes - Bytes) / 2)) }
        : throw new CemException("resources",
            Invariant($"This run needs about {Bytes / 1e9:G3} GB of memory, and the machine has {availableBytes / 1e9:G3} GB. ")
            + Cure(availableBytes));

    // The numbers in a nested dissection: level by level, each cell's separator with the separators around it;
    // and the largest front.
    private static double Fill(double[] extents, double perPlanePlace, double perPlace, double leafExtent)
    {
        var (cuts, fill, largest) = (Array.ConvertAll(extents, _ => 1.0), 0.0, 0.0);
        while (true)
        {
            var (places, cells) = (extents.Aggregate((a, b) => a * b), cuts.Aggregate((a, b) => a * b));
            var around = perPlanePlace * extents.Select((extent, axis) => 2 * (1 - 1 / cuts[axis]) * places / extent).Sum();
            var longest = Array.IndexOf(extents, extents.Max());
            var isLeaf = extents[longest] <= leafExtent;
            var pivots = isLeaf ? perPlace * places : perPlanePlace * places / extents[longest];
            (fill, largest) = (fill + cells * pivots * (pivots / 2 + around), Math.Max(largest, Math.Pow(pivots + around, 2)));
            if (isLeaf)
                return fill + largest;
            (extents[longest], cuts[longest]) = (Math.Max(1, extents[longest] - perPlanePlace / perPlace) / 2, 2 * cuts[longest]);
        }
    }

    private double LatticeFactor(IReadOnlyList<int> blocks) =>
        Fill([.. blocks.Select((count, axis) => count * (1 + (double)Grid.Cells[axis] / Blocks[axis]))],
            1, 1, Grid.Dimension == 2 ? 10 : 5);

    private double Covered(double width) => Product(axis => Math.Min(width, Blocks[axis]));

    private double Product(Func<int, double> along) =>
        Enumerable.Range(0, Grid.Dimension).Aggregate(1.0, (product, axis) => product * along(axis));

    // Each cure is tried on top of those before it.
    private string Cure(long availableBytes)
    {
        var usual = DefaultBlocks.For(Grid);
        int[] larger = [.. usual.Select(count => (count + 1) / 2)];
        (string Flags, Func<MemoryNeed, MemoryNeed> Change)[] cures =
        [
            ("no --reference", need => need with { Reference = false }),
            ("--online-layers 0", need => need with { OnlineLayers = 0 }),
            ("--layers 1", need => need with { Layers = 1 }),
            ("the default modes", need => need with { Modes = new MemoryNeed(Grid, Blocks).Modes }),
            ($"--blocks {string.Join('x', usual)}", need => need with { Blocks = usual }),
            ($"--blocks {string.Join('x', larger)}", need => need with { Blocks = larger }),
            ("--threads 1", need => need with { Threads = 1 }),
        ];
        var (changed, used) = (this, new List<string>());
        foreach (var (flags, change) in cures)
        {
            if (change(changed).Bytes >= 0.95 * changed.Bytes)
                continue;
            used.RemoveAll(earlier => earlier.StartsWith("--blocks", StringComparison.Ordinal)
                && flags.StartsWith("--blocks", StringComparison.Ordinal));
            used.Add(flags);
            if ((changed = change(changed)).Bytes <= availableBytes)
                return Invariant($"It would fit, in about {changed.Bytes / 1e9:G3} GB, with {string.Join(" and ", used)}.");
        }
        return Invariant($"No setting makes it fit. About {Grid.CellCount * availableBytes / changed.Bytes:G2} cells would: ")
            + "use one --layer, less --refine or a coarser grid.";
    }
}
