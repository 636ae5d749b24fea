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
            .Apply((rock, drive, method, resources, _) => new SolveInput(rock, drive, method, resources));
        return job.With(input, sound => sound.Drive.Patterns.IsEmpty ? Solve(job, sound) : SourcesCommand.Solve(job, sound));
    }

    private static Exit Solve(Job job, SolveInput input)
    {
        Result With(Method method) => Attempt(job, input with { Method = method });
        var result = input.Method.OrFallback(job.Terminal, With, run => run.Ending);
        var readings = Readings.Of(result.Log.Solution, input.Rock, input.Drive);
        job.Say();
        foreach (var (label, value) in readings.Quantities())
            job.Say($"{label}: {value}");
        return job.Conclude(result.Ending, job.Deliver(() => ToJson(job, result, readings), () => Files(job, result, readings)));
    }

    private static Result Attempt(Job job, SolveInput input)
    {
        var snapshots = input.Snapshots(job);
        var log = new StepLog(job, input.Method.WantsReference ? snapshots.SolveDirectly() : null);
        try
        {
            return new(input, log, Ending.Of(input.Method.Run(input.Method.Space(snapshots), log.Add), input.Method));
        }
        catch (OperationCanceledException) when (log.Rows is [.., var last])
        {
            return new(input, log, Ending.Interrupted(Invariant($"The results are those of step {last.Iteration}, ")
                + $"at an estimated error of {Words.Error(last.Estimate)}."));
        }
    }

    private static string ToJson(Job job, Result result, Readings readings) => Json.Document(job.Clock, json =>
    {
        var (input, log, ending) = result;
        input.Write(json, job.Arguments, log.Solution.Snapshots.Coarse, log.SpectralGap);
        json.WriteString("stop", ending.Stop);
        json.Number("error_bound", ending.Bound);
        json.Objects("steps", log.Rows, row =>
        {
            json.Number("iteration", row.Iteration);
            json.Number("dofs", row.Dofs);
            json.Number("energy", row.Energy);
            json.Number("estimated_error", row.Estimate);
            json.Number("energy_error", row.EnergyError);
            json.Number("l2_error", row.L2Error);
        });
        json.Number("reference_energy", log.ReferenceEnergy);
        readings.Write(json);
    });

    private static OutputFile[] Files(Job job, Result result, Readings readings)
    {
        var ((rock, _, method, _), log, ending) = result;
        var snapshots = log.Solution.Snapshots;
        ImmutableArray<(string, string)> facts =
        [
            ("Cells", Words.By(snapshots.Problem.Grid.Cells)),
            ("Blocks", Words.By(snapshots.Coarse.Counts)),
            ("Fine unknowns", Invariant($"{snapshots.Dofs:N0}")),
            ("Basis", $"{method.Localization}, {method.Modes}"),
            ("Source", Drive.SourceText(job.Arguments)),
            ("Sides", snapshots.Problem.Boundary.ToString()),
            .. readings.Quantities().Take(FactsInHeader),
        ];
        var summary = new ReportSummary(Path.GetFileName(rock.Name), facts, ending.Sentence, ending.Exit != Exit.Done,
            method.Stopping.Tolerance > 0 ? method.Stopping.Tolerance : null, rock.Warnings);
        return [OutputFile.Npy(log.Solution), OutputFile.Vtr(log.Solution), OutputFile.Html(log.Report, summary)];
    }

    private sealed record Result(SolveInput Input, StepLog Log, Ending Ending);
}
