namespace CemFunctional.Properties.Examples;

// What the scripts of own constraints, other rock, sensitivities and convection must print.
public sealed partial class ScriptTests
{
    private static void TheErrorFallsRowByRow(List<string> printed)
    {
        // The error is the second column, or the third where the unknowns come before it.
        var column = printed[0].Contains("unknowns", StringComparison.Ordinal) ? 2 : 1;
        double[] errors = [.. Rows(printed[1..]).Select(row => row[column])];
        Assert.Equal(errors.OrderDescending(), errors);
        Assert.InRange(errors[^1], 1e-9, errors[0] / 10);
    }

    private static void TheUnknownsAreTheMeansAndTheErrorsFall(List<string> printed)
    {
        var rows = Rows(printed[1..]);
        Assert.All(rows, row => Assert.Equal(0, row[^1]));
        Assert.All(rows[^1][1..4], error => Assert.InRange(error, 0, 0.01));
    }

    // The pressure falls from 1 to 0.2 in the first layer, and on to 0 in the second.
    private static void TwoLayersGiveTheirHarmonicMean(List<string> printed) =>
        Assert.Equal(["Converged on 1: 1.600000, within 1.6 to 1.6. The mean pressure is 0.3500."], printed);

    private static void OnlyTheTrueBasisKeepsTheTheorems(List<string> printed) =>
        Assert.Equal([true, false, false], printed.Select(line => line.EndsWith("the laws hold.", StringComparison.Ordinal)));

    private static void EveryConvectedRunConverges(List<string> printed)
    {
        Assert.Equal(4, printed.Count);
        Assert.All(printed[..3], line => Assert.Contains("Converged", line));
        Assert.All(Rows(printed[..3]), row => Assert.InRange(row[^1], 0, 1e-4));
    }

    private static void ARebuildMakesFewFunctionsAndEqualsAFreshBuild(List<string> printed)
    {
        Assert.InRange(Numbers(printed[0])[1], 0.9 * Numbers(printed[0])[0], Numbers(printed[0])[0]);
        Assert.InRange(Numbers(printed[1])[0], 1, Numbers(printed[1])[1] / 8);
        Assert.InRange(Numbers(printed[2])[0], 0, 1e-9);
    }

    private static void TheGradientIsRightAndFindsTheRock(List<string> printed)
    {
        Assert.InRange(Numbers(printed[0])[0], 0, 1e-8);
        Assert.InRange(Numbers(printed[^1])[^1], 0, 1e-8);
    }

    private static void EnrichmentCorrectsTheKeptSpace(List<string> printed)
    {
        double[] errors = [.. Rows(printed).Select(row => row[^1])];
        Assert.InRange(errors[0], errors[2], 0.1);
        Assert.InRange(errors[1], 0, errors[2] / 10);
    }
}
