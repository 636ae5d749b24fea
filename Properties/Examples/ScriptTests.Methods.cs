namespace CemFunctional.Properties.Examples;

// What the scripts of published methods must print.
public sealed partial class ScriptTests
{
    private static void TheRateSettlesAtItsTarget(List<string> printed)
    {
        var rates = Rows(printed[1..]).Select(row => row[^1]).ToArray();
        Assert.InRange(rates[0], 0.6, 1);
        Assert.InRange(rates[1..].Average(), 0.36, 0.44);
    }

    private static void OnlyTheCemSpaceFreesTheStepsFromTheContrast(List<string> printed)
    {
        var rows = Rows(printed[1..]);
        Assert.All(rows, row => Assert.InRange(row[^1], 0, 1e-6));
        Assert.InRange(rows[^1][^3], 1, rows[0][^3] + 3);
        Assert.InRange(rows[^1][^2], 2 * rows[^1][^3], 500);
    }

    private static void TheLoadedSpaceSolvesNewData(List<string> printed)
    {
        var rows = Rows(printed[1..]);
        Assert.InRange(rows[0][^1], 0.1, 10);
        Assert.InRange(rows[1][^1], 0, 3e-4);
    }

    private static void TheRateRisesWithThetaAndTheBoundHolds(List<string> printed)
    {
        var rows = Rows(printed[1..]);
        Assert.All(rows, row => Assert.InRange(row[^2], row[^3], 4 * row[^3]));
        Assert.InRange(rows[0][^1], 0, 0.02);
        Assert.InRange(rows[1][^1], 2 * rows[0][^1], 0.3);
        Assert.InRange(rows[2][^1], 1.5 * rows[1][^1], 0.6);
    }

    private static void EveryRunIsProven(List<string> printed)
    {
        Assert.Equal(["adaptive: Converged", .. Enumerable.Repeat("sweep: Converged", 4)],
            printed.Select(line => line.Split(',')[0]));
        Assert.InRange(Numbers(printed[0])[0], 0, 1e-6);
        Assert.All(Rows(printed[1..]), row => Assert.InRange(row[0], 0, 1e-4));
    }

    private static void ChosenModesBeatOneMoreEverywhere(List<string> printed)
    {
        var (adaptive, uniform) = (Numbers(printed[^2]), Numbers(printed[^1]));
        Assert.Equal((6, Numbers(printed[1])[1] + 24), (adaptive[0], adaptive[1]));
        Assert.True(adaptive[1] < uniform[1] && adaptive[2] < uniform[2] / 3);
    }

    private static void TheBudgetHoldsAndTheErrorStillFalls(List<string> printed)
    {
        var rows = Rows(printed[1..]);
        Assert.Equal(Enumerable.Range(0, 9).Select(step => (double)step), rows.Select(row => row[0]));
        Assert.All(rows[3..], row => Assert.Equal(Numbers(printed[0])[0], row[1]));
        Assert.InRange(rows[^1][2], 0, rows[3][2] / 100);
    }

    private static void TheConstraintHoldsAndNeedsMoreLayers(List<string> printed)
    {
        var rows = Rows(printed[1..]);
        Assert.All(rows, row => Assert.Equal(1, row[3]));
        Assert.True(rows[1][1] > 2 * rows[1][2]);

        // Without truncation both are exact, since there is no source.
        Assert.InRange(rows[^1][1], 0, rows[0][1] / 100);
    }

    private static void EnoughModesFreeTheRateFromTheContrast(List<string> printed)
    {
        double[] rates = [.. Rows(printed[1..]).Select(row => row[^1])];
        Assert.True(rates[2] > 0.5 && rates[1] < 0.1 && rates[3] < 0.1, string.Join('\n', printed));
    }

    private static void TheHeatFollowsTheFineSolution(List<string> printed)
    {
        Assert.Equal(5, printed.Count);
        Assert.All(Rows(printed[2..]), row => Assert.True(row[1] > 0.1 && row[2] < 1e-3));
    }

    private static void EnrichmentGainsMuchAtAnyTimeStep(List<string> printed)
    {
        Assert.Equal(7, printed.Count);
        Assert.All(Rows(printed[1..]), row => Assert.True(row[2] <= 5 && row[3] > 10 && row[4] < 1e-5));
    }

    private static void BothYearsBalance(List<string> printed)
    {
        Assert.Equal(4, printed.Count);
        Assert.All(printed[..2], line => Assert.Matches(@"^sources -3; .* left over (0|-?[\d.]+E-1\d)$", line));
        Assert.NotEqual(printed[0][..40], printed[1][..40]);
    }

    private static void TheWaveKeepsItsEnergyAndFollowsTheFineOne(List<string> printed)
    {
        var rows = Rows(printed[1..]);
        Assert.Equal(5, rows.Length);
        Assert.All(rows, row => Assert.True(row[1] < 0.02 && Math.Abs(row[2] / rows[0][2] - 1) < 2e-9));
    }

    private static void EveryFileIsSaved(List<string> printed)
    {
        Assert.StartsWith("Converged", printed[^2]);
        Assert.Equal("basis.npy basis.vtr convergence.csv convergence.svg matrix.mtx pressure.npy solution.vtr", printed[^1]);
    }
}
