namespace CemFunctional;

/// <summary>The local eigenproblem whose lowest eigenfunctions are a block's modes.</summary>
internal interface IEigenproblem
{
    /// <summary>
    /// Whether a block's first modes are the constants of its free parts, as those of a saved space are taken to be.
    /// </summary>
    bool LeadsWithConstants => false;

    /// <summary>Every block's eigenpairs, and an s-orthonormal basis of their span, which only patch problems need.</summary>
    (Eigenpairs[] Pairs, Memo<BlockModes[]> Weighted) Solve(SnapshotSpace snapshots, Modes modes, Partition partition);

    /// <summary>The same, where it may keep the modes of an earlier form's blocks that have not changed.</summary>
    (Eigenpairs[] Pairs, Memo<BlockModes[]> Weighted) SolveAgain(
        SnapshotSpace snapshots, Modes modes, Partition partition, Memo<BlockModes[]> earlier) =>
            Solve(snapshots, modes, partition);

    /// <summary>
    /// Which of a block's modes is the constant of a part that touches no Dirichlet side; −1 if none is known to be.
    /// </summary>
    int ConstantOf(Form form, GridIndex block, int part);

    /// <summary>The blocks that are fastest for it.</summary>
    int[] Blocks(Grid grid, Scheme scheme) => DefaultBlocks.For(grid);
}
