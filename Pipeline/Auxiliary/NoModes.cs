namespace CemFunctional;

/// <summary>
/// No eigenproblem, and so no offline space. Should a patch be solved after all, the default modes constrain it.
/// </summary>
internal sealed class NoModes : IEigenproblem
{
    public (Eigenpairs[] Pairs, Memo<BlockModes[]> Weighted) Solve(SnapshotSpace snapshots, Modes modes, Partition partition)
    {
        var form = snapshots.Form;
        form.Resources.Start("auxiliary", 0);
        Eigenpairs[] none = [.. Enumerable.Repeat(new Eigenpairs([], [], [], Next: 0), form.Coarse.Blocks.Length)];
        return (none,
            new(() => Workers.Unnested(() => WeightedModes.Problem.Solve(snapshots, Modes.Default, partition).Weighted.Value)));
    }

    public int ConstantOf(Form form, GridIndex block, int part) => -1;

    public int[] Blocks(Grid grid, Scheme scheme) => scheme.Terms.BlocksWithoutModes(grid);
}
