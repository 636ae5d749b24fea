namespace CemFunctional;

/// <summary>A block's modes, made s-orthonormal, and its corners' functions in the partition of unity.</summary>
internal sealed record BlockModes(Eigenpairs Pairs, double[][] CornerFunctions)
{
    /// <summary>For each block, an s-orthonormal basis of the span of any modes, as π and B need.</summary>
    public static Memo<BlockModes[]> Spanning(Form form, Eigenpairs[] pairs, Partition partition) => new(() =>
        form.Workers.Map(pairs.Length, n =>
        {
            var block = form[form.Coarse.Blocks[n]];
            var cornerFunctions = partition.On(form.Coarse, block);
            var mass = partition.WeightedMass(form.Coarse, block, cornerFunctions);
            return new BlockModes(pairs[n].OrthonormalIn(mass), cornerFunctions);
        }));
}
