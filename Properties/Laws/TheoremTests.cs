using CemFunctional.Laws;

namespace CemFunctional.Properties;

public class TheoremTests
{
    private static readonly Localization RawModes = Localization.From((modes, block) => modes.Eigenfunctions(block));

    private static readonly Localization Unweighted = Localization.From((modes, block) => modes.Eigenfunctions(block)
        .Select(mode => modes.SolveConstrained(modes.Snapshots.Coarse.AroundBlock(block, layers: 3), mode)));

    private static int Cases => 3 * LawAttribute.Effort;

    [Fact]
    public void The_built_in_bases_decay_with_their_layers()
    {
        Assert.Equal(Cases, Law.DecaysWithLayers(new() { Scheme = Scheme.TwoPoint }, Localization.Truncated).Check(Cases).Cases);
        Assert.Equal(Cases, Law.DecaysWithLayers(new(), Localization.Blended).Check(Cases).Cases);
    }

    [Fact]
    public void The_blended_basis_is_of_first_order_and_faulty_ones_are_not()
    {
        Assert.Equal(3 * Cases, Law.IsFirstOrder(new() { Localization = Localization.Blended(2) }).Check(3 * Cases).Cases);
        Broken("IsFirstOrder", Law.IsFirstOrder(new() { Localization = RawModes }));
        Broken("IsFirstOrder", Law.IsFirstOrder(new() { Localization = Unweighted }));
    }

    [Fact]
    public void The_rate_follows_theta_only_with_a_good_enrichment()
    {
        Assert.InRange(Law.HasRateNear(new() { Enrichment = Enrichment.Residual(layers: 2) }, theta: 0.4).Check(Cases).Enriched,
            1, Cases);
        Broken("HasRateNear",
            Law.HasRateNear(new(Enrichment: Enrichment.From((step, node) => [step.Auxiliary.Hat(node)])), theta: 0.2));
    }

    [Fact]
    public void Spaces_are_the_same_only_if_each_holds_the_other()
    {
        Assert.Equal(Cases,
            Law.SpansTheSame(new(), new() { Modes = Modes.While((_, _, eigenvalue) => eigenvalue < 0.5) }).Check(Cases).Cases);
        Broken("SpansTheSame",
            Law.SpansTheSame(new() { Localization = Localization.Truncated(3) }, new() { Localization = Unweighted }));
    }

    [Fact]
    public void A_worse_strategy_is_shown_with_both_errors_on_a_problem_that_the_rival_does_not_solve()
    {
        var law = Law.IsNoWorseThan(new(Marking.Largest(1)) { Steps = 1 }, new() { Steps = 1 });
        var errors = System.Text.RegularExpressions.Regex.Match(Broken("IsNoWorseThan", law),
            @"error is (\S+) with .* rival's (\S+) with");
        Assert.InRange(double.Parse(errors.Groups[2].Value, System.Globalization.CultureInfo.InvariantCulture), 1e-10, 1);
    }

    private static string Broken(string name, Law law)
    {
        var message = Assert.Throws<LawException>(() => law.Check(cases: 25)).Message;
        Assert.Contains(name, message, StringComparison.Ordinal);
        return message;
    }
}
