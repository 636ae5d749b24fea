namespace CemFunctional.Cli;

/// <summary>The words of a report.</summary>
internal static class Summaries
{
    /// <summary>The rock's results come first, and then how they were found.</summary>
    public static ReportSummary Of(Job job, Rock rock, Method method, Ending ending, (string, string)[] results)
    {
        var grid = rock.Medium.Grid;
        (string, string)[] setting = [("Cells", Words.By(grid.Cells)), ("Scheme", $"{method.Scheme}"), ("Method", method.Name)];
        (string, string)[] basis = method.Modes == Modes.None
            ? []
            : [("Blocks", Words.By(method.BlocksOn(grid))), ("Basis", $"{method.Localization}, {method.Modes}")];
        return new(Path.GetFileName(Path.TrimEndingDirectorySeparator(rock.Name)))
        {
            Facts = [.. results, .. setting, .. basis],
            Ending = ending.Sentence,
            FellShort = ending.Exit != Exit.Done,
            Tolerance = method.Stopping.Tolerance > 0 ? method.Stopping.Tolerance : null,
            Warnings = job.Terminal.AllWarnings.Remove(ending.Sentence),
            Notes = job.Terminal.AllNotes,
        };
    }
}
