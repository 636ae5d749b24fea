namespace CemFunctional;

/// <summary>The local eigenproblem whose lowest eigenfunctions are a block's modes.</summary>
internal interface IEigenproblem
{
    /// <summary>Every block's eigenpairs, and an s-orthonormal basis of their span, which only patch problems need.</summary>
    (Eigenpairs[] Pairs, Memo<BlockModes[]> Weighted) Solve(Form form, Modes modes, Partition partition);

    /// <summary>Which of a block's modes is the constant of a part that touches no Dirichlet side.</summary>
    int ConstantOf(Form form, GridIndex block, int part);

    /// <summary>The blocks that are fastest for it.</summary>
    int[] Blocks(Grid grid, Scheme scheme) => DefaultBlocks.For(grid);
}
