namespace CemFunctional;

/// <summary>The rows that new functions add to the coarse matrix: a(φ,ψ) = Σ_K φᵀ(Aψ) on K, one matrix product a block.</summary>
internal static class GramRows
{
    // Enough to keep the threads busy.
    private const int BlocksInSlab = 128;

    /// <param name="form">The form.</param>
    /// <param name="functions">All functions, the new ones last.</param>
    /// <param name="first">The number of the first new one.</param>
    /// <param name="onBlock">For each block, the numbers of the functions that live on it, rising.</param>
    /// <param name="apply">Adds a block's rows of some functions' images to the lanes of a panel.</param>
    public static SparseRow[] Of(
        Form form, Field[] functions, int first, int[][] onBlock, Action<GridIndex, Field[], Panel> apply)
    {
        var coarse = form.Coarse;
        Field Function(int number) => functions[number];

        BlockProducts ProductsOn(GridIndex block)
        {
            var living = onBlock[coarse.Shape.Number(block)];
            var values = Array.ConvertAll(living, number => functions[number].On(block));
            return new(living, Reaching(form, block, first, onBlock), values,
                (numbers, images) => apply(block, Array.ConvertAll(numbers, Function), images));
        }

        // The blocks are taken in slabs, and their products are let go as soon as the rows that they serve are summed.
        var (all, axis) = (coarse.Whole.Box, coarse.Counts.IndexOf(coarse.Counts.Max()));
        var thickness = 1 + BlocksInSlab * all.High[axis] / all.Count;
        var reaches = form.Workers.Map(functions.Length - first, n => form.Reach(functions[first + n].Support).Box);
        var (products, rows) = (new BlockProducts[all.Count], new SparseRow[reaches.Length]);
        var (tick, waiting) = (form.Resources.Start("galerkin", all.Count), new List<int>(Enumerable.Range(0, rows.Length)));
        for (var done = 0; done < all.High[axis];)
        {
            var slab = all.Between(axis, done, done = Math.Min(done + thickness, all.High[axis]));
            form.Workers.For(slab.Count, n =>
            {
                products[coarse.Shape.Number(slab[n])] = ProductsOn(slab[n]);
                tick();
            });
            var ready = waiting.FindAll(row => reaches[row].High[axis] <= done);
            form.Workers.For(ready.Count, n => rows[ready[n]] = BlockProducts.Row(first + ready[n],
                Array.ConvertAll(reaches[ready[n]].ToArray(), block => products[coarse.Shape.Number(block)])));
            waiting.RemoveAll(row => rows[row] is not null);
            foreach (var block in all.Between(axis, 0, waiting is [] ? 0 : waiting.Min(row => reaches[row].Low[axis])))
                products[coarse.Shape.Number(block)] = null!;
        }

        return rows;
    }

    // The new functions ψ whose Aψ reaches a block, which it does across the faces of ψ's support.
    // Those that only do so come last, where whole panels then skip the volume term.
    private static int[] Reaching(Form form, GridIndex block, int first, int[][] onBlock)
    {
        var reaching = new List<int>();
        void AddThoseOn(GridIndex place)
        {
            var living = onBlock[form.Coarse.Shape.Number(place)];
            for (var n = living.Length - 1; n >= 0 && living[n] >= first; n--)
            {
                if (!reaching.Contains(living[n]))
                    reaching.Add(living[n]);
            }
        }
        AddThoseOn(block);
        foreach (var face in form.Faces(block))
        {
            if (face.Other is not null)
                AddThoseOn(face.Other.Place);
        }
        return [.. reaching];
    }
}
