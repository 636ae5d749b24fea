using System.Collections.Concurrent;

namespace CemFunctional;

/// <summary>Factorizes patches, and remembers what fits the cache. No caller can tell, except by the clock.</summary>
/// <param name="form">The form.</param>
/// <param name="cut">What becomes of the faces along which patches are cut out.</param>
/// <param name="keepsPatches">Whether a patch will come again, or only the cells that it shares with others.</param>
/// <param name="withModes">Gives a block its columns of Q.</param>
internal sealed class PatchProblems(Form form, Cut cut, bool keepsPatches, Converter<Piece, Piece> withModes)
{
    // A thread's scratch memory is never given back, so a large factor is not put there.
    private const int LargestInScratch = 50_000;

    private readonly SharedFronts cache = new(form.Resources.CacheBytes);
    private readonly ConcurrentDictionary<Patch, PatchFactor> kept = new();

    /// <summary>Lends a patch's factorization to a function, which must not keep it.</summary>
    public T With<T>(Patch patch, Func<PatchFactor, T> use)
    {
        if (kept.TryGetValue(patch, out var known))
            return use(known);
        if (keepsPatches && cache.HasRoom)
            return use(kept.GetOrAdd(patch, Factorize(patch, cache.Arena)));
        using var scratch = Arena.Scratch();
        return use(Factorize(patch, patch.Dofs <= LargestInScratch ? scratch.Arena : new()));
    }

    private PatchFactor Factorize(Patch patch, Arena arena)
    {
        var (pieces, shape) = (Array.ConvertAll(PatchMatrix.Pieces(form, patch.Box, cut), withModes), patch.Box.Shape);
        // Neighbourhoods of nodes have no whole cell in common.
        var shared = Math.Max(shape.X, Math.Max(shape.Y, shape.Z)) > 2 ? cache : null;
        return new(patch, PatchMatrix.Factorize(form, pieces, arena, shared, form.Workers with { Threads = 1 }));
    }
}
