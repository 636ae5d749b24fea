namespace CemFunctional;

/// <summary>The rows that new functions add to the coarse matrix: a(φ,ψ) = Σ_K φᵀ(Aψ) on K, one matrix product a block.</summary>
internal static class GramRows
{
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

        var products = form.Resources.Map("galerkin", coarse.Blocks.Length, n => ProductsOn(coarse.Blocks[n]));

        SparseRow Row(int number)
        {
            var reached = form.Reach(functions[number].Support).Box.ToArray();
            return BlockProducts.Row(number, Array.ConvertAll(reached, block => products[coarse.Shape.Number(block)]));
        }

        return form.Workers.Map(functions.Length - first, n => Row(first + n));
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
