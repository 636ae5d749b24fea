using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

/// <summary>A patch's modes against dense eigenvalues, where a subspace iteration is most likely to fail.</summary>
public class PatchModeTests
{
    [Law(cases: 30)]
    public Property A_patchs_modes_are_the_dense_ones_at_any_contrast() => ForAll(recipe =>
    {
        var space = recipe.Snapshots();
        var patch = space.Coarse.AroundNode(recipe.Pick(0, [.. space.Coarse.Nodes]), recipe.Pick(1, 0, 1));
        Check(space, patch, recipe.Pick(2, 1, 3, 12));
    }, maxCells: 80);

    // The last two of the patch's twelve are over 1e4 times the others, and the random start all but misses one of them.
    [Theory]
    [InlineData(1e5, 11)]
    [InlineData(1e5, 12)]
    [InlineData(2.3e6, 11)]
    [InlineData(2.3e6, 12)]
    public void The_highest_eigenvalues_of_a_patch_are_all_found(double contrast, int count)
    {
        var recipe = new ProblemCase(new(2, 8), new(2, 3), 81299)
        {
            Contrast = contrast,
            Inactive = 0.1,
            Boundary = Boundary.Closed,
        };
        var space = recipe.Snapshots();
        Check(space, space.Coarse.AroundNode(new(0, 2)), count);
    }

    [Theory]
    [InlineData(12, 12, 0, 9)]
    [InlineData(4, 4, 4, 12)]
    [InlineData(2, 2, 0, 100)]
    public void Repeated_eigenvalues_are_all_found(int x, int y, int z, int count)
    {
        var space = new ProblemCase(new(x, y, z), new(2, 2, Math.Min(z, 2)), 1).Snapshots();
        var found = Check(space, space.Coarse.Whole, count);
        Near(found[1], found[2], 1e-8 * found[1]);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(20)]
    public void The_eigenvalues_of_a_cluster_of_stiff_inclusions_are_all_found(int count)
    {
        string[] rows = [.. Enumerable.Range(0, 9).Select(y => y % 2 == 0 ? "000000000" : "080706080")];
        var space = new Problem(Drawn(rows), Boundary.AllAround(), Source.None).Snapshots(Scheme.TwoPoint, [3, 3]);
        Assert.Equal(count, Check(space, space.Coarse.Whole, count).Length);
        var dg = space.Problem.Snapshots([3, 3]);
        Assert.Equal(count, Check(dg, dg.Coarse.Whole, count).Length);
    }

    [Fact]
    public void The_tiny_eigenvalues_of_a_long_patch_are_all_found()
    {
        var space = new ProblemCase(new(80, 2), new(40, 1), 1) { Contrast = 1e6, Scheme = Scheme.TwoPoint }.Snapshots();
        AtMost(Check(space, space.Coarse.Whole, count: 4)[^1], 1e-2);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4)]
    [InlineData(7)]
    public void Each_sealed_region_has_an_eigenvalue_of_zero(int count)
    {
        var medium = Drawn("08#000", "00#060", "######", "40#000", "00#008", "00#000");
        var space = new Problem(medium, Boundary.Closed, Source.None).Snapshots([2, 2]);
        Assert.Equal(Math.Min(count, 4), Check(space, space.Coarse.Whole, count).Count(eigenvalue => eigenvalue == 0));
    }

    private static double[] Check(SnapshotSpace space, CoarsePatch patch, int count)
    {
        var dense = new DenseForm(space);
        var stiffness = dense.Without((one, other) => patch.Contains(one) != patch.Contains(other));
        var all = DensePencil.Spectrum(stiffness, dense.WeightedMass, dense.On(patch.Contains));
        var pairs = space.Auxiliary().Eigenpairs(patch, count);
        Assert.Equal(Math.Min(count, all.Length), pairs.Length);
        var modes = pairs.Select(pair => pair.Mode.ToVector()).ToArray();
        foreach (var (n, mode) in modes.Index())
        {
            // The dense solver's error is round-off of the largest eigenvalue.
            var allowed = 1e-8 * all[n] + 1e-11 + 1e-13 * all[^1];
            Near(all[n], pairs[n].Eigenvalue, allowed);
            Near(all[n], mode * stiffness * mode, allowed);
            var dual = dense.WeightedMass * mode;
            for (var other = 0; other <= n; other++)
                Near(other == n ? 1 : 0, dual * modes[other], 1e-9);
        }
        return [.. pairs.Select(pair => pair.Eigenvalue)];
    }
}
