namespace CemFunctional;

/// <summary>The paper's modes: the Neumann eigenproblem ∫κ∇φ·∇w = λ∫κ̃φw of each block.</summary>
internal sealed class WeightedModes : IEigenproblem
{
    public static WeightedModes Problem { get; } = new();

    public (Eigenpairs[] Pairs, Memo<BlockModes[]> Weighted) Solve(Form form, Modes modes, Partition partition)
    {
        var blocks = form.Coarse.Blocks;
        var found = form.Resources.Map("auxiliary", blocks.Length, n => ModesOf(form, form[blocks[n]], modes, partition));
        return (Array.ConvertAll(found, block => block.Pairs), new(() => found));
    }

    public int ConstantOf(Form form, GridIndex block, int part) => part;

    // Kφ = λSφ. The modes with λ = 0 are known: the constant of each part.
    private static BlockModes ModesOf(Form form, Block block, Modes modes, Partition partition)
    {
        var cornerFunctions = partition.On(form.Coarse, block);
        var mass = partition.WeightedMass(form.Coarse, block, cornerFunctions);
        double[][] constants = [.. Enumerable.Range(0, block.Parts.Count).Select(block.Parts.Constant)];
        bool Keeps(int number, double eigenvalue) => modes.Keeps(block.Place, number, eigenvalue);
        var pairs = LowestEigenpairs.Of(block.Stiffness, mass, constants, Keeps, form.Resources.Cancellation);
        return new(pairs ?? throw Form.BeyondPrecision(), cornerFunctions);
    }
}
