using CemFunctional.Laws;
using FsCheck;
using FsCheck.Fluent;
using LanguageExt;

namespace CemFunctional.Properties;

/// <summary>Each law holds for a good strategy, and catches one that is bad on purpose.</summary>
public class LawTests
{
    private static readonly Strategy Usual = new(), Idle = new(Enrichment: Enrichment.From((_, _) => []));
    private static readonly Strategy Timid = new(Marking.Largest(1));

    private static readonly Dictionary<string, Law> Broken = new()
    {
        ["IsWellDefined"] = Law.IsSound(new(Marking.From((_, _) => [new GridIndex(99, 99)]))),
        ["IsDeterministic"] = Law.IsSound(new(Marking.From((_, nodes) => [nodes[System.Random.Shared.Next(nodes.Length)].Node]))),
        ["IsGalerkinOrthogonal"] = Law.IsSound(new() { Next = step => step.Space.WithLoad(3 * step.Snapshots.Load).Start() }),
        ["ErrorNeverGrows"] = Law.IsSound(new() { Next = step => step.Iteration == 1 ? Forgetting(step) : step.Next() }),
        ["GainsWhatItMoves"] = Law.IsSound(new() { Next = Restarting, Steps = 2 }),
        ["AddsFunctions"] = Law.IsSound(Idle),
        ["Contracts"] = Law.Contracts(Timid, 0.5),
        ["Reaches"] = Law.Reaches(Usual with { Steps = 8 }, 1e-4, functionsPerNode: 1),
        ["IsNoWorseThan"] = Law.IsNoWorseThan(Timid, Usual, margin: 10),
        ["IsReliableAndEfficient"] = Law.IsReliableAndEfficient(Usual, (step, node) => Norm(step.LocalResidual(node)), 0.1, 10),
        ["IsPartitionOfUnity"] = Law.IsPartitionOfUnity(Partition.From((_, point) => point.Z == 0 ? 0.25 : 0.125)),
        ["IsLocalized"] = Law.IsLocalized(new() { Localization = Localization.Truncated(2) }, layers: 1),
    };

    public static TheoryData<string> Names => [.. Broken.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_bad_strategy_is_caught_by_its_law(string name)
    {
        var flat = name == "IsPartitionOfUnity" ? Problems.Any().Filter(recipe => recipe.Cells.Z == 0) : null;
        Assert.Equal(name, Assert.Throws<LawException>(() => Broken[name].Check(problems: flat)).Law);
        Assert.ThrowsAny<Exception>(() => Broken[name].ToProperty(flat).Check(Law.Seeded(25, 1).WithMaxRejected(50)));
    }

    [Fact]
    public void Functions_that_are_zero_or_another_blocks_are_caught_by_their_laws()
    {
        var zeros = new Strategy(Enrichment: Enrichment.From((step, node) => [0 * step.Auxiliary.Hat(node)]));
        Assert.Equal("AddsFunctions", Assert.Throws<LawException>(() => StrategyLaws.Check(enrichment: zeros.Enrichment)).Law);
        var empty = Localization.From((modes, block) => modes.Eigenfunctions(block).Select(mode => 0 * mode));
        Assert.Throws<LawException>(() => Law.IsLocalized(new() { Localization = empty }, layers: 1).Check());
        Assert.Throws<LawException>(() => Law.Contracts(Idle, 0.9).Check());
    }

    [Fact]
    public void A_report_counts_the_problems_that_were_enriched()
    {
        var report = Law.IsSound(Usual).Check(cases: 30);
        Assert.Equal((30, report.Open), (report.Cases, report.Enriched));
        Assert.InRange(report.Open, 10, 29);
    }

    [Fact]
    public void The_settings_reach_the_steps()
    {
        var seen = new System.Collections.Generic.HashSet<string>();
        Option<Step> Next(Step step)
        {
            seen.Add($"{step.Iteration} {step.Snapshots.Scheme} {step.Auxiliary.Modes} {step.Space.Basis.Localization}");
            return step.Next(Marking.Largest(1));
        }

        var strategy = new Strategy { Next = Next, Steps = 5, Scheme = Scheme.TwoPoint, Modes = Modes.Fixed(2) };
        Law.IsSound(strategy with { Localization = Localization.Truncated(1) }).Check(cases: 5);
        Assert.Equal(Enumerable.Range(0, 5).Select(k => $"{k} two-point 2 modes a block truncated, 1 layer"), seen.Order());
    }

    [Law(cases: 25)]
    public Property The_default_halves_the_error_at_each_step() => Law.Contracts(Usual, 0.5).ToProperty();

    [Law(cases: 25)]
    public Property The_default_reaches_the_usual_tolerance_in_five_steps() =>
        Law.Reaches(Usual with { Steps = 5 }, 1e-4, functionsPerNode: 5).ToProperty();

    [Law(cases: 25)]
    public Property The_default_is_no_worse_than_one_node_a_step() => Law.IsNoWorseThan(Usual, Timid).ToProperty();

    [Law(cases: 25)]
    public Property The_default_indicator_is_reliable_and_efficient() =>
        Law.IsReliableAndEfficient(Usual, (step, node) => step.Indicator(node), 0.8, 4).ToProperty();

    [Law(cases: 25)]
    public Property The_harmonic_functions_are_a_partition_of_unity() => Law.IsPartitionOfUnity(Partition.Harmonic).ToProperty();

    [Law(cases: 25)]
    public Property The_blended_basis_is_localized() => Law.IsLocalized(Usual, layers: 1).ToProperty();

    private static double Norm(Field field) => Math.Sqrt(field.Dot(field));

    private static Step Forgetting(Step step) => step.Next(step.Space.Basis.Galerkin());

    // Its second space is better than its first, but does not hold it.
    private static Option<Step> Restarting(Step step)
    {
        if (step.Iteration == 0)
            return step.Next(Marking.Largest(1), Enrichment.LocalSolution);
        var exact = step.Snapshots.SolveDirectly();
        return Forgetting(step).Next().Filter(other => other.Solution.EnergyError(exact) < step.Solution.EnergyError(exact));
    }
}
