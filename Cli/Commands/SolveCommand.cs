using CemFunctional.Formats;
using LanguageExt;

namespace CemFunctional.Cli;

/// <summary><c>cem solve</c>.</summary>
internal static class SolveCommand
{
    // A field of wells would push the figures off the screen.
    private const int FactsInHeader = 8;

    public static Exit Run(Job job)
    {
        var read = Rock.Read(job);
        var known = read.OrNull();
        var folder = job.Folder(Job.ResultName, OutputFile.NpyName, OutputFile.VtrName, OutputFile.HtmlName);
        var input = (read, Drive.Read(job, known), Method.Read(job.Arguments, known?.Medium.Grid), job.Resources(), folder)
            .Apply((rock, drive, method, resources, _) => new Input(rock, drive, method, resources));
        return job.With(input, sound => Solve(job, sound));
    }

    private static Exit Solve(Job job, Input input)
    {
        var snapshots = input.Method.Snapshots(input.Drive.On(input.Rock), input.Resources);
        job.Say($"{input.Rock.Name}: {snapshots.Problem.Grid}, {Words.By(snapshots.Coarse.Counts)} blocks, "
            + Words.Count(snapshots.Dofs, "fine unknown"));
        var reference = input.Method.WantsReference ? snapshots.SolveDirectly() : null;
        var log = new StepLog(job, reference);
        var ending = Follow(input.Method, snapshots, log);

        var result = SolveResult.Of(log, ending, input.Rock, input.Drive);
        job.Say();
        foreach (var (label, value) in result.Quantities())
            job.Say($"{label}: {value}");
        return job.Conclude(ending, job.Deliver(() => result.ToJson(job), () => Files(job, input, result)));
    }

    private static Ending Follow(Method method, SnapshotSpace snapshots, StepLog log)
    {
        try
        {
            return Ending.Of(method.Run(snapshots, log.Add), method);
        }
        catch (OperationCanceledException) when (log.Rows is [.., var last])
        {
            return Ending.Interrupted(Invariant($"The results are those of step {last.Iteration}, ")
                + $"at an estimated error of {Words.Error(last.Estimate)}.");
        }
    }

    private static OutputFile[] Files(Job job, Input input, SolveResult result)
    {
        var (solution, ending, method) = (result.Log.Solution, result.Ending, input.Method);
        var (coarse, problem) = (solution.Snapshots.Coarse, solution.Snapshots.Problem);
        ImmutableArray<(string, string)> facts =
        [
            ("Cells", Words.By(problem.Grid.Cells)),
            ("Blocks", Words.By(coarse.Counts)),
            ("Fine unknowns", Invariant($"{solution.Snapshots.Dofs:N0}")),
            ("Basis", $"{method.Localization}, {method.Modes}"),
            ("Source", Drive.SourceText(job.Arguments)),
            ("Sides", problem.Boundary.ToString()),
            .. result.Quantities().Take(FactsInHeader),
        ];
        var summary = new ReportSummary(Path.GetFileName(input.Rock.Name), facts, ending.Sentence, ending.Exit != Exit.Done,
            method.Stopping.Tolerance > 0 ? method.Stopping.Tolerance : null, input.Rock.Warnings);
        return [OutputFile.Npy(solution), OutputFile.Vtr(solution), OutputFile.Html(result.Log.Report, summary)];
    }

    private sealed record Input(Rock Rock, Drive Drive, Method Method, Resources Resources);
}
