namespace CemFunctional;

/// <summary>The rows that new functions add to the coarse matrix: a(φ,ψ) = Σ_K φᵀ(Aψ) on K, one matrix product a block.</summary>
internal static class GramRows
{
    /// <param name="form">The form.</param>
    /// <param name="functions">All functions, the new ones last.</param>
    /// <param name="first">The number of the first new one.</param>
    /// <param name="onBlock">For each block, the numbers of the functions that live on it, rising.</param>
    public static SparseRow[] Of(Form form, Field[] functions, int first, int[][] onBlock)
    {
        var coarse = form.Coarse;
        var products = form.Resources.Map("galerkin", onBlock.Length, n =>
        {
            var (block, own) = (coarse.Blocks[n], onBlock[n]);
            return new BlockProducts(own, Reaching(form, block, first, onBlock),
                Array.ConvertAll(own, function => functions[function].On(block)),
                (numbers, images) => form.Apply(block, Array.ConvertAll(numbers, function => functions[function]), null, images));
        });
        return form.Workers.Map(functions.Length - first, n => BlockProducts.Row(first + n,
            Array.ConvertAll(functions[first + n].Support.Grown(1).Box.ToArray(),
                block => products[coarse.Shape.Number(block)])));
    }

    // Aψ reaches across the faces of ψ's support.
    // Functions that only do so come last, where whole panels then skip the volume term.
    private static int[] Reaching(Form form, GridIndex block, int first, int[][] onBlock)
    {
        var reaching = new List<int>();
        void Add(GridIndex place)
        {
            var there = onBlock[form.Coarse.Shape.Number(place)];
            for (var n = there.Length - 1; n >= 0 && there[n] >= first; n--)
            {
                if (!reaching.Contains(there[n]))
                    reaching.Add(there[n]);
            }
        }
        Add(block);
        foreach (var face in form.Faces(block))
        {
            if (face.Other is not null)
                Add(face.Other.Place);
        }
        return [.. reaching];
    }
}
