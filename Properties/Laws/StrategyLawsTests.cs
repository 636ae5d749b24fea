using CemFunctional.Laws;
using FsCheck;
using FsCheck.Fluent;

namespace CemFunctional.Properties;

public class StrategyLawsTests
{
    [Fact]
    public void The_papers_strategy_passes_every_case() =>
        Assert.Equal(25, StrategyLaws.Check(Marking.Bulk(0.3), Enrichment.Residual(layers: 1)));

    [Fact]
    public void Each_law_is_a_property_of_its_own()
    {
        Property[] laws =
        [
            StrategyLaws.IsWellDefined(), StrategyLaws.IsDeterministic(), StrategyLaws.IsGalerkinOrthogonal(),
            StrategyLaws.ErrorNeverGrows(), StrategyLaws.GainsWhatItMoves(),
        ];
        Assert.All(laws, law => law.Check(Law.Seeded(2, 7)));
        Assert.ThrowsAny<Exception>(() => StrategyLaws.IsWellDefined(enrichment: NotFinite).Check(Law.Seeded(2, 7)));
    }

    [Fact]
    public void A_function_that_is_not_finite_is_rejected_with_a_shrunk_problem()
    {
        var broken = Assert.Throws<LawException>(() => StrategyLaws.Check(Marking.Uniform, NotFinite));
        Assert.Equal("IsWellDefined", broken.Law);
        Assert.Contains("not finite", broken.Message, StringComparison.Ordinal);
        Assert.Contains(broken.Counterexample.ToString(), broken.Message, StringComparison.Ordinal);
        Assert.Equal((1, new GridIndex(1, 1)), (broken.Counterexample.Contrast, broken.Counterexample.Blocks));
    }

    [Fact]
    public void A_strategy_with_a_memory_is_rejected()
    {
        var calls = 0;
        var wandering = Marking.From((step, _) => [step.Coarse.Nodes[calls++ % 4]]);
        var drifting = Enrichment.From((step, node) => [Interlocked.Increment(ref calls) * step.Auxiliary.Hat(node)]);
        Assert.Equal("IsDeterministic", Assert.Throws<LawException>(() => StrategyLaws.Check(wandering)).Law);
        Assert.Equal("IsDeterministic", Assert.Throws<LawException>(() => StrategyLaws.Check(enrichment: drifting)).Law);
    }

    [Fact]
    public void A_case_prints_as_the_code_that_rebuilds_it()
    {
        var recipe = new ProblemCase(new(5, 4, 0), new(2, 1, 0), 9)
        {
            Contrast = 2500,
            Boundary = Boundary.Closed.With(Side.YMax, -0.5),
        };
        Assert.Equal(
            "new ProblemCase(new(5, 4, 0), new(2, 1, 0), 9) { Contrast = 2500, Anisotropy = 1, Unevenness = 1, Inactive = 0, "
            + "WellPairs = 0, Density = 1, Boundary = Boundary.Closed.With(Side.YMax, -0.5) }", recipe.ToString());
        Assert.Equal(recipe.ToProblem(), (recipe with { }).ToProblem());
    }

    [Fact]
    public void The_generator_reaches_every_kind_of_problem_and_shrinks_to_valid_ones()
    {
        var cases = Problems.Any(inactiveCells: true).Generator.Sample(200, new Rnd(5), 50);
        Assert.Contains(cases, recipe => recipe.Cells.Z > 1 && recipe.Contrast > 1e7);
        Assert.Contains(cases, recipe => recipe.Cells.Z == 0 && recipe.Contrast < 10);
        Assert.Contains(cases, recipe => recipe.Boundary == Boundary.Closed && recipe.Inactive > 0);
        Assert.Contains(cases,
            recipe => recipe.Cells.X % recipe.Blocks.X != 0 && recipe.Anisotropy > 10 && recipe.Unevenness > 1);
        Assert.All(cases.Take(10).SelectMany(Problems.Shrink), recipe => Assert.True(recipe.Snapshots().Dofs > 0));
    }

    private static Enrichment NotFinite => Enrichment.From((step, node) => [double.NaN * step.LocalResidual(node)]);
}
