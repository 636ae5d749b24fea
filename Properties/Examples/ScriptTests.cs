using System.Globalization;
using System.Text.RegularExpressions;

namespace CemFunctional.Properties.Examples;

public sealed partial class ScriptTests(ScriptHost host) : IClassFixture<ScriptHost>
{
    private static readonly Dictionary<string, Action<List<string>>> Checks = new()
    {
        ["AdaptiveHeat.csx"] = EnrichmentGainsMuchAtAnyTimeStep,
        ["BasisLaws.csx"] = OnlyTheTrueBasisKeepsTheTheorems,
        ["Branching.csx"] = BranchesShareTheForkAndReachTheirOwnEnds,
        ["CheckLaws.csx"] = OneStrategyPassesAndOneIsCaught,
        ["Compression.csx"] = TheBudgetHoldsAndTheErrorStillFalls,
        ["Conditions.csx"] = BothYearsBalance,
        ["Constrained.csx"] = TheConstraintHoldsAndNeedsMoreLayers,
        ["Contrast.csx"] = OnlyTheBlendedBasisIgnoresTheContrast,
        ["Convection.csx"] = EveryConvectedRunConverges,
        ["Defects.csx"] = ARebuildMakesFewFunctionsAndEqualsAFreshBuild,
        ["Files.csx"] = EveryFileIsSaved,
        ["FirstSolve.csx"] = ThePermeabilityIsThatOfTheDirectSolve,
        ["GoalOriented.csx"] = TheGoalIsReachedWithTheFewestUnknowns,
        ["Heat.csx"] = TheHeatFollowsTheFineSolution,
        ["Inversion.csx"] = TheGradientIsRightAndFindsTheRock,
        ["Lod.csx"] = TheErrorFallsRowByRow,
        ["ManySources.csx"] = ACarriedSpaceSavesStepsAndKeepsTheAnswer,
        ["Methods.csx"] = EveryRunIsProven,
        ["MsGfem.csx"] = TheErrorFallsRowByRow,
        ["Multicontinuum.csx"] = TheUnknownsAreTheMeansAndTheErrorsFall,
        ["OfflineAdaptivity.csx"] = ChosenModesBeatOneMoreEverywhere,
        ["OnlineGmsfem.csx"] = EnoughModesFreeTheRateFromTheContrast,
        ["PaperTables.csx"] = SixTablesStartOfflineAndFall,
        ["Ranks.csx"] = TwoLayersGiveTheirHarmonicMean,
        ["RateFollowing.csx"] = TheRateSettlesAtItsTarget,
        ["References.csx"] = Assert.Empty,
        ["Richards.csx"] = EnrichmentCorrectsTheKeptSpace,
        ["SavedSpace.csx"] = TheLoadedSpaceSolvesNewData,
        ["Schwarz.csx"] = OnlyTheCemSpaceFreesTheStepsFromTheContrast,
        ["Split.csx"] = TheRateRisesWithThetaAndTheBoundHolds,
        ["Sweep.csx"] = EachIterationEndsWithinItsProvenBound,
        ["Upscaling.csx"] = TheIntervalClosesInOnThree,
        ["Wave.csx"] = TheWaveKeepsItsEnergyAndFollowsTheFineOne,
        ["YeChung.csx"] = printed => TheErrorFallsRowByRow(printed[1..]),
    };

    public static TheoryData<string> Scripts => [.. Repository.Scripts];

    [Theory]
    [MemberData(nameof(Scripts))]
    public async Task Every_script_runs_and_prints_what_it_claims(string script)
    {
        Assert.True(Checks.TryGetValue(script, out var check), $"Add a check of what {script} prints.");
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        using var desk = new Desk();
        check(await host.Run(script, script switch
        {
            "PaperTables.csx" => ["8"],
            "Files.csx" => [Path.Combine(Repository.Root, "Examples", "reservoir.grdecl"), desk.Out],
            "SavedSpace.csx" or "Split.csx" => [desk.Out],
            _ => [],
        }));
        Assert.InRange(Repository.Read("Examples", script).TrimEnd().Split('\n').Length, 1, 40);
    }

    [Fact]
    public void The_references_are_exactly_what_the_documented_command_publishes()
    {
        var references = Repository.Read("Examples", "References.csx");
        var named = references.Split('\n').Where(line => line.StartsWith("#r ", StringComparison.Ordinal))
            .Select(line => Path.GetFullPath(line.Split('"')[1], host.Examples));
        Assert.Equal(Directory.GetFiles(host.Published, "*.dll").Order(), named.Order());
        Assert.Contains(ScriptHost.Command + "\n", references);
        Assert.Contains(ScriptHost.Command + "\n", Repository.Read("docs", "scripting.md"));
    }

    [Theory]
    [InlineData("#load \"References.csx\"\nCemFunctional.Localization.Default.KeepsConstants", "CS1061")]
    [InlineData("CemFunctional.Localization.Default", "CS0103")]
    public void A_script_sees_only_public_members_of_what_it_references(string code, string error) =>
        Assert.Equal(error, Assert.Single(host.Compile("Probe.csx", code).Compile()).Id);

    private static void ThePermeabilityIsThatOfTheDirectSolve(List<string> printed)
    {
        var direct = new Problem(Media.Channels(128), Boundary.Drop(Axis.X), Source.None).Snapshots([8, 8]).SolveDirectly();
        Assert.StartsWith("Converged", printed[^1]);
        Assert.Equal(direct.EffectivePermeability.Value, Numbers(printed[^1])[0], 1e-4);
    }

    private static void SixTablesStartOfflineAndFall(List<string> printed)
    {
        var tables = string.Join('\n', printed).TrimEnd().Split("\n\n").Select(table => Rows(table.Split('\n')[2..])).ToArray();
        Assert.Equal([4, 5, 7, 4, 5, 7], tables.Select(rows => rows.Length));
        Assert.All(tables, rows =>
        {
            Assert.Equal(2 * 8 * 8, rows[0][1]);
            Assert.All(Enumerable.Range(1, rows.Length - 1), k => Assert.True(rows[k][3] < rows[k - 1][3]));
        });
        // The paper's energy errors after three uniform steps.
        Assert.InRange(tables[0][^1][3], 0, 0.243e-2);
        Assert.InRange(tables[3][^1][3], 0, 0.309e-2);
    }

    private static void TheGoalIsReachedWithTheFewestUnknowns(List<string> printed)
    {
        // Each line ends with the unknowns and the steps.
        double[] unknowns = [.. printed.Select(line => Numbers(line)[^2])];
        Assert.Equal(8, unknowns.Length);
        Assert.InRange(unknowns[0], 1, 0.9 * unknowns[2..].Min());
    }

    private static void BranchesShareTheForkAndReachTheirOwnEnds(List<string> printed)
    {
        Assert.Equal(8, printed.Count);
        Assert.All(printed[1..^1], line => Assert.InRange(Numbers(line)[2], 0, 1e-4));
        Assert.Equal(Numbers(printed[0])[1] + 50, Numbers(printed[^1])[1]);
    }

    private static void ACarriedSpaceSavesStepsAndKeepsTheAnswer(List<string> printed)
    {
        var (injector, producer) = (new GridIndex(4, 4), new GridIndex(60, 58));
        var direct = new Problem(Media.Channels(64), Boundary.Closed, Source.Well(injector, 1) + Source.Well(producer, -1))
            .Snapshots([8, 8]).SolveDirectly();
        var rows = Rows(printed[1..]);
        Assert.Equal(direct.CellPressure(injector) - direct.CellPressure(producer), rows[^1][^4], 1e-4);
        Assert.True(rows.Sum(row => row[^2]) < rows.Sum(row => row[^3]));
    }

    private static void OnlyTheBlendedBasisIgnoresTheContrast(List<string> printed)
    {
        var rows = Rows(printed[2..]);
        Assert.Equal([1e2, 1e4, 1e6, 1e8], rows.Select(row => row[0]));
        Assert.All(rows, row => Assert.InRange(row[2], 0, 2e-4));
        Assert.InRange(rows[^1][1], 0.5, 1);
    }

    private static void OneStrategyPassesAndOneIsCaught(List<string> printed)
    {
        Assert.Equal(3, printed.Count);
        Assert.Equal([25], Numbers(printed[0]));
        Assert.InRange(Numbers(printed[1])[^1], 10, 25);
        Assert.Contains("(4, 4", printed[2]);
    }

    private static void EachIterationEndsWithinItsProvenBound(List<string> printed)
    {
        var rows = Rows(printed[1..]);
        Assert.Equal(5, rows.Length);
        Assert.Equal(rows[0], rows[1]);
        Assert.All(rows, row => Assert.InRange(row[1], 0, row[2]));
        Assert.All(rows[..^1], row => Assert.InRange(row[2], 0, 1e-6));
        Assert.InRange(rows[^1][2], 0, 1e-3);
    }

    private static void TheIntervalClosesInOnThree(List<string> printed)
    {
        var rows = Rows(printed[1..^1]);
        Assert.All(rows, row => Assert.InRange(3, row[3], row[4]));
        Assert.InRange(rows[^1][4] - rows[^1][3], 0, 0.1);

        // The fault's resistance is 500/9. Its two cells reach their sides through 0.275 and 0.0528.
        Assert.Equal([Math.Round(1 / (500 / 9.0 + 0.275 + 0.0528), 4), 0], Numbers(printed[^1]));
    }

    private static double[][] Rows(IEnumerable<string> lines) => [.. lines.Select(Numbers)];

    private static double[] Numbers(string line) =>
        [.. Number().Matches(line).Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture))];

    [GeneratedRegex(@"-?\d+(\.\d+)?(e[+-]\d+)?")]
    private static partial Regex Number();
}
