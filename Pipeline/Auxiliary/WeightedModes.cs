namespace CemFunctional;

/// <summary>The paper's modes: the Neumann eigenproblem ∫κ∇φ·∇w = λ∫κ̃φw of each block.</summary>
/// <remarks>The left side has all of the block's own terms, such as a reaction's.</remarks>
internal sealed class WeightedModes : IEigenproblem
{
    public static WeightedModes Problem { get; } = new();

    public bool LeadsWithConstants => true;

    public (Eigenpairs[] Pairs, Memo<BlockModes[]> Weighted) Solve(SnapshotSpace snapshots, Modes modes, Partition partition) =>
        OnAllBlocks(snapshots.Form, n => ModesOf(snapshots.Form, n, modes, partition));

    public (Eigenpairs[] Pairs, Memo<BlockModes[]> Weighted) SolveAgain(
        SnapshotSpace snapshots, Modes modes, Partition partition, Memo<BlockModes[]> earlier)
    {
        var form = snapshots.Form;
        return OnAllBlocks(form,
            n => form.Changed.Holds(form.Coarse.Blocks[n]) ? ModesOf(form, n, modes, partition) : earlier.Value[n]);
    }

    public static (Eigenpairs[] Pairs, Memo<BlockModes[]> Weighted) OnAllBlocks(Form form, Func<int, BlockModes> modesOf)
    {
        var found = form.Resources.Map("auxiliary", form.Coarse.Blocks.Length, modesOf);
        return (Array.ConvertAll(found, block => block.Pairs), Memo.Of(found));
    }

    public int ConstantOf(Form form, GridIndex block, int part) => Array.IndexOf(FreeParts(form[block]), part);

    // Kφ = λSφ. The modes with λ = 0 are known: the constant of each part without ground edges. The others count as one each.
    private static BlockModes ModesOf(Form form, int place, Modes modes, Partition partition)
    {
        var block = form[form.Coarse.Blocks[place]];
        var cornerFunctions = partition.On(form.Coarse, block);
        var weights = partition.Weights(form.Coarse, block, cornerFunctions);
        var constants = Array.ConvertAll(FreeParts(block), block.Parts.Constant);
        bool Keeps(int number, double eigenvalue) => number < block.Parts.Count || modes.Keeps(block.Place, number, eigenvalue);
        var pairs = LowestEigenpairs.Of(
            block.Matrix, block.Mass(weights), Floor(block, weights.Values), constants, Keeps, form.Resources.Cancellation);
        return new(pairs ?? throw Form.BeyondPrecision(), cornerFunctions);
    }

    public static int[] FreeParts(Block block) =>
        [.. Enumerable.Range(0, block.Parts.Count).Where(part => block.Parts.Groundings[part].Ground == 0)];

    // No eigenvalue is below the least c/κ̃.
    private static double Floor(Block block, double[] weights) =>
        block.Reactions.Zip(weights, (reaction, weight) => weight > 0 ? reaction / weight : double.NaN)
            .Where(double.IsFinite).DefaultIfEmpty().Min();
}
