using System.Collections.Concurrent;

namespace CemFunctional;

/// <summary>Factorizes patches, and remembers what fits the cache. No caller can tell, except by the clock.</summary>
/// <param name="form">The form.</param>
/// <param name="cut">What becomes of the faces along which patches are cut out.</param>
/// <param name="withModes">Gives a block its columns of Q.</param>
internal sealed class PatchProblems(Form form, Cut cut, Converter<Piece, Piece> withModes)
{
    // A thread's scratch memory is never given back, so a large factor is not put there.
    private const int LargestInScratch = 50_000;

    // Planning a batch takes about as long as factorizing this many patches alone.
    private const int FewestAlike = 16;

    private readonly SharedFronts cache = new(form.Resources.CacheBytes);
    private readonly ConcurrentDictionary<Group, PatchFactors> kept = new();
    private readonly ConcurrentDictionary<Likeness, BatchPlan> plans = new();

    /// <summary>
    /// Lends one patch's factorization to a function, which must not keep it. Recurs says whether the patch will come again.
    /// </summary>
    public T With<T>(CoarsePatch patch, bool recurs, Func<PatchFactors, T> use) => With([patch], recurs, use);

    /// <summary>Factorizes many patches in parallel, like ones together, and lends each group to use(numbers, factors).</summary>
    public void ForEach(CoarsePatch[] patches, bool recur, Action tick, Action<int[], PatchFactors> use)
    {
        var groups = Groups(patches);
        form.Workers.For(groups.Count, n => With(Array.ConvertAll(groups[n], member => patches[member]), recur, factors =>
        {
            use(groups[n], factors);
            Array.ForEach(groups[n], _ => tick());
            return factors;
        }));
    }

    private T With<T>(CoarsePatch[] patches, bool recur, Func<PatchFactors, T> use)
    {
        var key = new Group(patches[0], patches.Length);
        if (kept.TryGetValue(key, out var known))
            return use(known);
        if (recur && cache.HasRoom)
            return use(kept.GetOrAdd(key, Factorize(patches, cache.Arena)));
        using var scratch = Arena.Scratch();
        return use(Factorize(patches, patches[0].Dofs <= LargestInScratch ? scratch.Arena : new()));
    }

    private PatchFactors Factorize(CoarsePatch[] patches, Arena arena)
    {
        var pieces = Array.ConvertAll(patches, patch => Array.ConvertAll(PatchMatrix.Pieces(form, patch.Box, cut), withModes));
        IBoxFactors factors = patches.Length > 1
            ? new BatchFactors(plans.GetOrAdd(LikenessOf(patches[0]), _ => new(pieces[0])), pieces, arena)
            : new LatticeFactor(
                form.Coarse.Lattice, pieces[0], arena, IsWide(patches[0]) ? cache : null, form.Workers with { Threads = 1 });
        return factors.IsDefinite ? new(patches, factors) : throw form.NotCoercive();
    }

    // Wide patches have whole cells in common, and neighbourhoods of nodes have none.
    private static bool IsWide(CoarsePatch patch) => patch.Box.Shape is { X: > 2 } or { Y: > 2 } or { Z: > 2 };

    private List<int[]> Groups(CoarsePatch[] patches)
    {
        var (alike, groups) = (new Dictionary<Likeness, List<int>>(), new List<int[]>());
        for (var n = 0; n < patches.Length; n++)
        {
            if (IsWide(patches[n]) || !BatchFactors.Suits(form.Coarse.FineNodes(patches[n].Box).Shape))
                groups.Add([n]);
            else if (LikenessOf(patches[n]) is var likeness && !alike.TryAdd(likeness, [n]))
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

    private Likeness LikenessOf(CoarsePatch patch)
    {
        var (coarse, box) = (form.Coarse, patch.Box);
        var beyond = box.Grown(1).Meet(coarse.Whole.Box);
        return new(
            coarse.FineNodes(box).Shape, coarse.FineNodes(box.Low).Shape, box.Low.Minus(beyond.Low), beyond.High.Minus(box.High));
    }

    private sealed record Group(CoarsePatch First, int Count);

    // Narrow patches have the same terms in the same places if they agree in these: the shapes of their nodes and of their first
    // block's, and whether there are blocks below and above them.
    private sealed record Likeness(GridIndex Nodes, GridIndex FirstBlock, GridIndex Below, GridIndex Above);
}
