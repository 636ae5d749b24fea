using CemFunctional.Laws;
using static CemFunctional.Properties.Checks;

namespace CemFunctional.Properties;

public class EnrichmentLaws
{
    private static readonly Marking[] Markings =
    [
        Marking.Uniform, Marking.Bulk(0.3), Marking.Largest(2).Union(Marking.FractionOfMaximum(0.7)),
        Marking.Uniform.InnerNodes(), Marking.Bulk(0.6).By((_, node) => 1 + node.X),
    ];

    private static readonly Enrichment[] Enrichments =
    [
        Enrichment.Residual(), Enrichment.Residual((step, node) => (step.Iteration + node.X) % 3), Enrichment.LocalSolution,
        Enrichment.From((step, node) => [step.Auxiliary.Hat(node), step.LocalResidual(node)]),
        Enrichment.From((step, node) =>
            [step.Auxiliary.Hat(node) * step.Snapshots.Noise(step.Iteration), step.Solution.Pressure]),
        Enrichment.From(Redundant),
    ];

    [Law(cases: 60)]
    public Property Under_any_strategy_each_step_is_orthogonal_to_its_space() =>
        ForAll(recipe => Soundness.IsGalerkinOrthogonal(Any(recipe)));

    [Law(cases: 60)]
    public Property Under_any_strategy_the_error_never_grows() => ForAll(recipe => Soundness.ErrorNeverGrows(Any(recipe)));

    [Law(cases: 60)]
    public Property Under_any_strategy_a_step_gains_what_it_moves() => ForAll(recipe => Soundness.GainsWhatItMoves(Any(recipe)));

    // Step 2 fills the fine space with functions so nearly dependent that one refinement of its solve is too few.
    [Fact]
    public void A_step_gains_what_it_moves_among_nearly_dependent_functions()
    {
        var plain = new ProblemCase(new(4, 10), new(4, 4), 120783)
        {
            Inactive = 0.3,
            Density = 0,
            FixedCells = 10,
            Scheme = Scheme.TwoPoint,
            Boundary = Boundary.Closed,
        };
        var rough = plain with
        {
            Cells = new(5, 11),
            Blocks = new(5, 5),
            Contrast = 76,
            Anisotropy = 36,
            Unevenness = 4,
            WellPairs = 1,
            Density = 100,
            Variation = 1,
            Inflow = 1,
            Reaction = 0.1,
            Boundary = Boundary.Closed.With(Side.YMax, -0.5),
        };
        Assert.All([plain, rough], recipe => Soundness.GainsWhatItMoves(Any(recipe)));
    }

    [Law(cases: 30)]
    [Trait("Category", "Simd")]
    public Property Indicators_and_online_functions_agree_with_dense_ones() => ForAll(
        recipe => new Oracle(recipe.Snapshots(), recipe.RoundOff).CheckOnlineStages(recipe.Pick(0, 0, 0, 1, 2)), maxCells: 100);

    [Fact]
    public void Zero_repeated_and_dependent_functions_change_nothing()
    {
        var start = (Typical with { Contrast = 100 }).Snapshots().Offline();
        var (plain, padded) = (start.Unfold().ElementAt(2), start.Unfold(enrichment: Enrichment.From(Redundant)).ElementAt(2));
        AtMost(padded.Solution.EnergyError(plain.Solution), 1e-9);
        Assert.Equal(plain.Dofs, padded.Dofs);
    }

    [Theory]
    [InlineData(1e-200)]
    [InlineData(1e-100)]
    [InlineData(1e200)]
    public void The_size_of_a_function_does_not_matter(double size)
    {
        var start = Typical.Snapshots().Offline();
        var scaled = Enrichment.From((step, node) => [size * Enrichment.Residual().Enrich(step, [node])[0]]);
        AtMost(start.Unfold(enrichment: scaled).ElementAt(1).Solution.EnergyError(start.Unfold().ElementAt(1).Solution),
            Typical.RoundOff);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void A_function_that_is_not_finite_is_refused(double factor) => Refused("enrichment", "not finite", () =>
        Typical.Snapshots().Offline().Next(enrichment: Enrichment.From((step, node) => [factor * step.Auxiliary.Hat(node)])));

    private static Trial Any(ProblemCase recipe) =>
        new(recipe, recipe.Snapshots(), new(recipe.Pick(0, Markings), recipe.Pick(1, Enrichments)));

    private static Field[] Redundant(Step step, GridIndex node)
    {
        var online = Enrichment.Residual().Enrich(step, [node])[0];
        return [0 * online, online, online, -3 * online + step.Space.Functions[0]];
    }
}
