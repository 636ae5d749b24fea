using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties.Snapshots;

public class PatchFormLaws
{
    [Law(30)]
    public Property A_patch_has_the_principal_submatrix_and_its_inverse() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var patch = PatchOf(recipe, fine);
        var (form, v) = (fine.FormOn(patch), fine.Noise(1));
        var load = form.Apply(v);
        Near((fine.ToField(fine.ToMatrix() * v.RestrictedTo(patch).ToVector())).RestrictedTo(patch).ToVector(), load.ToVector(),
            1e-10);
        AtMost(fine.EnergyNorm(form.Solve(load) - v.RestrictedTo(patch)), 1e-7 * fine.EnergyNorm(v.RestrictedTo(patch)) + 1e-7);
    }, maxContrast: 1e4);

    [Law(40)]
    public Property A_minimizer_keeps_its_constraints_and_is_orthogonal_to_their_kernel() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var (patch, auxiliary) = (PatchOf(recipe, fine), fine.Auxiliary());
        Field[] own = [.. patch.Blocks.SelectMany(block => auxiliary.Eigenfunctions(block)).Select(auxiliary.WeightedLoad)];
        if (own is [])
            return;

        // A repeated and a zero constraint come last, and are passed over.
        var form = fine.FormOn(patch, free: recipe.Pick(3, true, false)).Constrained(own).Constrained([2 * own[0], 0 * own[0]]);
        var (minimizer, inKernel) = (form.Minimizer(0), form.Solve(form.Apply(fine.Noise(1))));
        double Size(Field v) => Math.Sqrt(Math.Abs(form.Apply(v).Dot(v)) + auxiliary.WeightedProduct(v, v));
        foreach (var (n, constraint) in own.Index())
        {
            Near(n == 0 ? 1 : 0, constraint.Dot(minimizer), 1e-6);
            Near(0, constraint.Dot(inKernel), 1e-6 * Size(fine.Noise(1)));
        }

        Near(0, form.Apply(minimizer).Dot(inKernel), 1e-6 * Size(minimizer) * Size(fine.Noise(1)));
        Near(0, form.Apply(fine.Noise(1) - inKernel).Dot(inKernel), 1e-6 * Math.Pow(Size(fine.Noise(1)), 2));
        Refused("constraint", "follows from others", () => form.Minimizer(own.Length));
    }, maxContrast: 1e3);

    [Law(15)]
    public Property In_the_whole_space_of_a_patch_the_Ritz_pairs_are_its_eigenpairs() => ForAll(recipe =>
    {
        var fine = recipe.Snapshots();
        var (patch, auxiliary) = (PatchOf(recipe, fine), fine.Auxiliary());
        var snapshots = RandomMatrix(fine.Dofs, patch.Dofs + 5, seed: 1).EnumerateColumns().Select(fine.ToField);
        var pairs = fine.FormOn(patch, free: true).Eigenpairs(auxiliary.WeightedLoad, snapshots);
        var expected = auxiliary.Eigenpairs(patch, count: 3);
        Assert.InRange(pairs.Length, expected.Length, int.MaxValue);
        foreach (var (n, (eigenvalue, _)) in expected.Index())
        {
            Near(eigenvalue, pairs[n].Eigenvalue, 1e-4 * (1 + eigenvalue));
            Near(1, auxiliary.WeightedProduct(pairs[n].Mode, pairs[n].Mode), 1e-6);
        }
    }, maxCells: 36, maxContrast: 100);

    [Fact]
    public void The_modes_of_a_constrained_form_keep_its_constraints()
    {
        var fine = Typical.Snapshots();
        var (mass, one) = (fine.Mass(), fine.Interpolate(_ => 1));
        var form = fine.FormOn(fine.Coarse.AroundBlock(new(1, 1)), free: true).Constrained([mass.Apply(one)]);
        var pair = Assert.Single(form.Eigenpairs(mass.Apply, [one, fine.Interpolate(p => p.X)]));
        Near(0, fine.L2Product(pair.Mode, one), 1e-12);
        Near(pair.Eigenvalue, form.Apply(pair.Mode).Dot(pair.Mode), 1e-9 * pair.Eigenvalue);
    }

    [Fact]
    public void Bad_constraints_and_snapshots_are_refused()
    {
        var fine = Typical.Snapshots();
        var form = fine.FormOn(fine.Coarse.Whole);
        Refused("constraints", "not finite", () => form.Constrained([fine.Noise(1) / 0]));
        Refused("other", "null", () => form.Eigenpairs(_ => null, [fine.Noise(1)]));
        Refused("constraint", "missing", () => form.Minimizer(0));
        Assert.Empty(form.Eigenpairs(v => v, []));
        Assert.Equal(double.PositiveInfinity, Assert.Single(form.Eigenpairs(v => 0 * v, [fine.Noise(1)])).Eigenvalue);
    }

    private static CoarsePatch PatchOf(ProblemCase recipe, SnapshotSpace fine) =>
        fine.Coarse.AroundNode(recipe.Pick(1, [.. fine.Coarse.Nodes]), recipe.Pick(2, 0, 0, 5));
}
