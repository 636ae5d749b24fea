using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class AuxiliaryLaws
{
    [Law(cases: 30)]
    public Property A_patchs_modes_are_the_dense_ones() => ForAll(recipe =>
    {
        var space = recipe.Snapshots();
        new Oracle(space, recipe.RoundOff).CheckPatchModes(recipe.Pick(0, [.. space.Coarse.Nodes]), recipe.Pick(1, 1, 4));
    }, maxCells: 80, maxContrast: 1e4);

    [Law(cases: 30)]
    public Property The_partition_sums_to_one_and_the_local_residuals_to_the_residual() => ForAll(recipe =>
    {
        var step = AnyAuxiliary(recipe).Localize().Galerkin().Start();
        Field Sum(Func<GridIndex, Field> part) => step.Coarse.Nodes.Select(part).Aggregate((sum, next) => sum + next);
        AtMost((Sum(step.Auxiliary.Hat).ToVector() - 1).InfinityNorm(), 1e-14);
        Near(step.Solution.Residual.ToVector(), Sum(step.LocalResidual).ToVector(), 1e-14);
    });

    [Law(cases: 50)]
    public Property Modes_are_orthonormal() => ForAll(recipe =>
    {
        var auxiliary = AnyAuxiliary(recipe);
        var modes = auxiliary.Eigenfunctions(recipe.Pick(2, [.. auxiliary.Snapshots.Coarse.Blocks]));
        foreach (var (i, first) in modes.Index())
        {
            foreach (var (j, second) in modes.Index())
                Near(i == j ? 1 : 0, auxiliary.WeightedProduct(first, second), 1e-9);
        }
    });

    [Law(cases: 50)]
    public Property Pi_is_an_orthogonal_projection() => ForAll(recipe =>
    {
        var auxiliary = AnyAuxiliary(recipe);
        var (v, w) = (auxiliary.Snapshots.Noise(1), auxiliary.Snapshots.Noise(2));
        double Norm(Field field) => Math.Sqrt(auxiliary.WeightedProduct(field, field));
        var projected = auxiliary.Project(v);
        AtMost(Norm(auxiliary.Project(projected) - projected), 1e-9 * Norm(v));
        Near(0, auxiliary.WeightedProduct(v - projected, auxiliary.Project(w)), 1e-9 * Norm(v) * Norm(w));
    });

    [Law(cases: 50)]
    public Property What_pi_leaves_is_bounded_by_the_energy_over_the_gap() => ForAll(recipe =>
    {
        var auxiliary = AnyAuxiliary(recipe);
        var space = auxiliary.Snapshots;
        // The first mode left out meets the bound, up to the 1e-5 to which the gap is known.
        var richer = space.Auxiliary(Modes.PerBlock(block => auxiliary.Eigenvalues(block).Length + 1), auxiliary.Partition);
        var sharpest = space.Coarse.Blocks.SelectMany(block => richer.Eigenfunctions(block).TakeLast(1));
        foreach (var v in sharpest.Append(space.Noise(1)).Append(space.Interpolate(point => point.X + point.Y)))
        {
            var rest = v - auxiliary.Project(v);
            AtMost(auxiliary.WeightedProduct(rest, rest),
                1.0001 * space.Integrate(v, v, block => block.Matrix) / auxiliary.SpectralGap
                    + recipe.RoundOff * auxiliary.WeightedProduct(v, v));
        }
    });

    [Law(cases: 60)]
    public Property The_modes_are_the_lowest_and_none_is_missed() => ForAll(
        recipe => new Oracle(recipe.Snapshots(), recipe.RoundOff).CheckModes(AnyModes(recipe)), maxCells: 100);

    [Theory]
    [InlineData(12, 12, 0, 1, 1, 30)]
    [InlineData(12, 12, 0, 1e8, 1, 40)]
    [InlineData(4, 4, 4, 1, 1, 12)]
    [InlineData(5, 4, 4, 1e6, 1e4, 20)]
    [InlineData(40, 2, 0, 1e3, 1e4, 9)]
    [InlineData(2, 1, 0, 1e8, 1, 50)]
    public void No_mode_is_missed_among_many_or_tied_ones(int x, int y, int z, double contrast, double anisotropy, int count)
    {
        var recipe = new ProblemCase(new(x, y, z), new(1, 1, Math.Min(z, 1)), 2) { Contrast = contrast, Anisotropy = anisotropy };
        var oracle = new Oracle(recipe.Snapshots(), recipe.RoundOff);
        Assert.All([Modes.Default, Modes.Below(25), Modes.Fixed(count)], oracle.CheckModes);
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-6)]
    public void No_mode_is_missed_in_flat_cells(double thickness)
    {
        var grid = Grid.Uniform([4, 4, 4], [1, 2, thickness]);
        var medium = Medium.Create(grid, point => Math.Exp(9 * Math.Sin(40 * point.X + 9 * point.Y + 17 * point.Z / thickness)));
        var oracle = new Oracle(new Problem(medium.ThrowIfFail(), Boundary.AllAround(), Source.None).Snapshots([1, 1, 1]), 0);
        Assert.All([Modes.Default, Modes.Fixed(3)], oracle.CheckModes);
    }

    [Fact]
    public void A_tiny_gap_is_known_to_as_many_digits_as_a_large_one()
    {
        var space = new ProblemCase(new(3, 4, 2), new(1, 2, 1), 87787) { Contrast = 41000, Inactive = 0.3 }.Snapshots();
        Near(1, space.Auxiliary(Modes.Fixed(1)).SpectralGap / space.Auxiliary(Modes.Fixed(2)).Eigenvalues(new(0, 1))[1], 2e-5);
    }

    [Law(cases: 40)]
    public Property Patch_solves_agree_with_dense_ones() => ForAll(
        recipe => new Oracle(recipe.Snapshots(), recipe.RoundOff).CheckPatchSolves(recipe.Pick(0, 0, 1, 2)), maxCells: 100);

    [Law(cases: 20)]
    public Property Harmonic_functions_have_less_energy_than_hats_and_are_the_hats_in_uniform_rock() => ForAll(CheckHarmonic);

    [Fact]
    public void Harmonic_functions_have_less_energy_than_hats_around_a_held_cell() => CheckHarmonic(
        new(new(3, 3), new(1, 1), 151144) { Density = 0, FixedCells = 2, Scheme = Scheme.TwoPoint, Boundary = Boundary.Closed });

    [Fact]
    public void Hats_written_by_hand_give_the_same_modes()
    {
        var space = (Typical with { Cells = new(16, 12), Unevenness = 1 }).Snapshots();
        var own = space.Auxiliary(Modes.Fixed(3), Partition.From((node, point) =>
            (1 - Math.Abs(4 * point.X - node.X)) * (1 - Math.Abs(4 * point.Y - node.Y))));
        var builtIn = space.Auxiliary(Modes.Fixed(3));
        Assert.All(space.Coarse.Blocks, block => Near(builtIn.Eigenvalues(block)[2], own.Eigenvalues(block)[2], 1e-8));
    }

    [Fact]
    public void Each_block_keeps_the_modes_that_the_rule_gives_it_and_always_the_constant()
    {
        var space = Typical.Snapshots();
        var (perBlock, byRule) =
            (space.Auxiliary(Modes.PerBlock(block => block.X)), space.Auxiliary(Modes.While((block, n, _) => n <= block.Y)));
        Assert.All(space.Coarse.Blocks, block =>
            Assert.Equal((Math.Max(1, block.X), block.Y + 1),
                (perBlock.Eigenvalues(block).Length, byRule.Eigenvalues(block).Length)));
    }

    private static void CheckHarmonic(ProblemCase recipe)
    {
        // A held cell is no unknown, so it is a hole in its block as an inactive one is.
        var uniform = (recipe with { Contrast = 1, Anisotropy = 1, Inactive = 0, FixedCells = 0 }).Snapshots();
        var space = recipe.Snapshots();
        var node = recipe.Pick(0, [.. space.Coarse.Nodes]);
        Near(uniform.Auxiliary().Hat(node).ToVector(), uniform.Auxiliary(partition: Partition.Harmonic).Hat(node).ToVector(),
            1e-12);
        var (hat, harmonic) = (space.Auxiliary().Hat(node), space.Auxiliary(partition: Partition.Harmonic).Hat(node));
        // Their difference vanishes on the faces, so a harmonic function is orthogonal to it.
        Near(0, space.VolumeProduct(harmonic, hat - harmonic), recipe.RoundOff * space.VolumeProduct(hat, hat));
    }

    private static Modes AnyModes(ProblemCase recipe) =>
        recipe.Pick(0, Modes.Default, Modes.Default, Modes.Fixed(1), Modes.Fixed(2), Modes.Fixed(7), Modes.Below(4));

    private static AuxiliarySpace AnyAuxiliary(ProblemCase recipe) =>
        recipe.Snapshots().Auxiliary(AnyModes(recipe), recipe.Pick(1, Partition.Hats, Partition.Hats, Partition.Harmonic));
}
