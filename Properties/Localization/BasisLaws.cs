using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class BasisLaws
{
    private static readonly Func<int, Localization>[] Kinds = [Localization.Truncated, Localization.Blended];

    [Law(cases: 40)]
    public Property Truncated_and_blended_bases_and_their_lifts_agree_with_dense_ones() => ForAll(recipe =>
        new Oracle(recipe.Snapshots(), recipe.RoundOff).CheckBasis(
            recipe.Pick(0, Kinds)(recipe.Pick(1, 1, 1, 2)), recipe.Pick(2, Modes.Default, Modes.Fixed(2))), maxCells: 60);

    [Law(cases: 30)]
    public Property On_the_whole_domain_truncated_and_blended_functions_are_orthogonal_to_the_kernel_of_pi() => ForAll(recipe =>
    {
        var auxiliary = recipe.Snapshots().Auxiliary();
        var space = auxiliary.Snapshots;
        var w = space.Noise(1) - auxiliary.Project(space.Noise(1));
        // No function has more than unit energy.
        foreach (var function in auxiliary.Localize(recipe.Pick(0, Kinds)(5)).Functions)
            Near(0, space.EnergyProduct(function, w), recipe.RoundOff * space.EnergyNorm(space.Noise(1)));
    }, maxCells: 100);

    [Law(cases: 30)]
    public Property A_truncated_function_has_at_most_unit_energy() => ForAll(recipe =>
    {
        var auxiliary = recipe.Snapshots().Auxiliary(recipe.Pick(0, Modes.Default, Modes.Fixed(2)));
        foreach (var function in auxiliary.Localize(Localization.Truncated(recipe.Pick(1, 1, 2))).Functions)
            AtMost(SquareInB(auxiliary, function), 1 + recipe.RoundOff);
    }, maxCells: 100);

    [Law(cases: 16)]
    public Property Truncated_functions_come_nearer_to_the_global_ones_with_every_layer() => ForAll(recipe =>
    {
        var distances = Distances(recipe.Snapshots().Auxiliary(), Localization.Truncated, 4);
        for (var n = 1; n < distances.Length; n++)
            AtMost(distances[n], distances[n - 1] + recipe.RoundOff);
        AtMost(distances[^1], recipe.RoundOff);
    }, maxCells: 100);

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Truncated_and_blended_functions_approach_the_global_ones_geometrically(int kind)
    {
        var distances =
            Distances((Typical with { Cells = new(36, 8), Blocks = new(9, 2) }).Snapshots().Auxiliary(), Kinds[kind], 5);
        for (var n = 1; n < distances.Length; n++)
            Assert.InRange(distances[n] / distances[n - 1], 1e-3, 0.7);
    }

    [Law(cases: 50)]
    [Trait("Category", "Simd")]
    public Property Blended_functions_and_the_lift_reproduce_constants() => ForAll(recipe =>
    {
        var auxiliary =
            recipe.Snapshots().Auxiliary(partition: recipe.Pick(1, Partition.Hats, Partition.Hats, Partition.Harmonic));
        var (space, basis) = (auxiliary.Snapshots, auxiliary.Localize(Localization.Blended(recipe.Pick(0, 1, 2))));
        var one = space.Interpolate(_ => 1);
        var terms = space.Coarse.Blocks.SelectMany(block => auxiliary.Eigenfunctions(block))
            .Select((mode, n) => auxiliary.WeightedProduct(one, mode) * basis.Functions[n]);
        AtMost(space.L2Norm(terms.Concat(basis.Made.Lifting.UnitLifts).Aggregate(one, (rest, term) => rest - term)),
            recipe.RoundOff);
    });

    private static double SquareInB(AuxiliarySpace auxiliary, Field v) =>
        auxiliary.Snapshots.EnergyProduct(v, v) + auxiliary.WeightedProduct(auxiliary.Project(v), auxiliary.Project(v));

    // For 1, 2, ... layers: how far the first function is from the global one.
    private static double[] Distances(AuxiliarySpace auxiliary, Func<int, Localization> kind, int most)
    {
        var global = auxiliary.Localize(Localization.Blended(99)).Functions[0];
        return [.. Enumerable.Range(1, most).Select(layers =>
            Math.Sqrt(Math.Abs(SquareInB(auxiliary, auxiliary.Localize(kind(layers)).Functions[0] - global))))];
    }
}
