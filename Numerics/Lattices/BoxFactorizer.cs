using System.Collections.Concurrent;

namespace CemFunctional.Numerics;

/// <summary>A lattice that pieces tile, with the matrix of each box of pieces.</summary>
/// <param name="Places">The places of all pieces.</param>
/// <param name="NodesOf">The nodes of a box of pieces.</param>
/// <param name="PiecesOf">The matrix on a box of pieces.</param>
/// <param name="HasLinks">Whether that matrix may have links.</param>
internal sealed record Tiling(Box Places, Func<Box, Box> NodesOf, Func<Box, Piece[]> PiecesOf, Func<Box, bool> HasLinks);

/// <summary>Factorizes boxes of pieces, and remembers what fits a budget. No caller can tell, except by the clock.</summary>
/// <remarks>A factor is lent to a function, which must not keep it.</remarks>
internal sealed class BoxFactorizer(Tiling tiling, long budgetBytes, Workers workers)
{
    // A thread's scratch memory is never given back, so the factor of a box with more nodes is not put there.
    private const int LargestInScratch = 50_000;

    // Roughly what such a factor takes.
    private const long NumbersPerNode = 200;

    // Planning a batch takes about as long as factorizing this many boxes alone.
    private const int FewestAlike = 16;

    private readonly SharedFronts cache = new(budgetBytes);
    private readonly ConcurrentDictionary<Group, IBoxFactors> kept = new();
    private readonly ConcurrentDictionary<Likeness, BatchPlan> plans = new();

    /// <summary>Lends one box's factor. Recurs says whether the box will come again.</summary>
    public T With<T>(Box box, bool recurs, Func<LatticeFactor, T> use) =>
        With([box], recurs, factor => use((LatticeFactor)factor));

    /// <summary>Factorizes many boxes in parallel, like ones together, and lends each group to use(numbers, factors).</summary>
    public void ForEach(Box[] boxes, bool recur, Action<int[], IBoxFactors> use)
    {
        var groups = Groups(boxes);
        workers.For(groups.Count, n => With(Array.ConvertAll(groups[n], member => boxes[member]), recur, factors =>
        {
            use(groups[n], factors);
            return factors;
        }));
    }

    // Wide boxes have whole cells of the dissection in common, and narrow ones have none.
    private static bool IsWide(Box box) => box.Shape is { X: > 2 } or { Y: > 2 } or { Z: > 2 };

    private T With<T>(Box[] boxes, bool recur, Func<IBoxFactors, T> use)
    {
        var key = new Group(boxes[0], boxes.Length);
        if (kept.TryGetValue(key, out var known))
            return use(known);
        if (recur && cache.HasRoom)
            return use(kept.GetOrAdd(key, Factorize(boxes, cache.Arena)));
        using var scratch = Arena.Scratch();
        var nodes = tiling.NodesOf(boxes[0]).Count;
        if (nodes <= LargestInScratch)
            return use(Factorize(boxes, scratch.Arena));
        Memory.MakeRoom(NumbersPerNode * nodes);
        return use(Factorize(boxes, new()));
    }

    private IBoxFactors Factorize(Box[] boxes, Arena arena)
    {
        var pieces = Array.ConvertAll(boxes, box => tiling.PiecesOf(box));
        if (boxes.Length > 1)
            return new BatchFactors(plans.GetOrAdd(LikenessOf(boxes[0]), _ => new(pieces[0])), pieces, arena);
        var lattice = tiling.NodesOf(tiling.Places).Shape;
        return new LatticeFactor(lattice, pieces[0], arena, IsWide(boxes[0]) ? cache : null, workers with { Threads = 1 });
    }

    private List<int[]> Groups(Box[] boxes)
    {
        var alike = new Dictionary<Likeness, List<int>>();
        var groups = new List<int[]>();
        for (var n = 0; n < boxes.Length; n++)
        {
            if (IsWide(boxes[n]) || tiling.HasLinks(boxes[n]) || !BatchFactors.Suits(tiling.NodesOf(boxes[n]).Shape))
                groups.Add([n]);
            else if (LikenessOf(boxes[n]) is var likeness && !alike.TryAdd(likeness, [n]))
                alike[likeness].Add(n);
        }
        foreach (var members in alike.Values)
        {
            var size = members.Count >= FewestAlike ? BatchCholesky.Lanes : 1;
            for (var first = 0; first < members.Count; first += size)
                groups.Add([.. members.Slice(first, Math.Min(size, members.Count - first))]);
        }
        groups.Sort((a, b) => a[0] - b[0]);
        return groups;
    }

    private Likeness LikenessOf(Box box)
    {
        var beyond = box.Grown(1).Meet(tiling.Places);
        return new(tiling.NodesOf(box).Shape, tiling.NodesOf(Box.At(box.Low)).Shape,
            box.Low.Minus(beyond.Low), beyond.High.Minus(box.High));
    }

    private sealed record Group(Box First, int Count);

    // Narrow boxes have the same terms in the same places if they agree in these: the shapes of their nodes and of their first
    // piece's, and whether there are pieces below and above them.
    private sealed record Likeness(GridIndex Nodes, GridIndex FirstPiece, GridIndex Below, GridIndex Above);
}
