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
        var folder = job.Folder([Job.ResultName, .. EarlierFiles.OfSolve]);
        var input = (read, Drive.Read(job, known), MethodChoice.Read(job, known?.Medium), folder, job.SpaceFile())
            .Apply((rock, drive, choice, _, _) => new SolveInput(rock, drive, choice));
        return job.With(input, sound => sound.Drive.Patterns.IsEmpty ? Solve(job, sound) : SourcesCommand.Solve(job, sound));
    }

    private static Exit Solve(Job job, SolveInput input)
    {
        if (input.Drive.Wells.Exists(well => well.Layers > 1))
            job.Terminal.Note("--well gives each layer a fixed share of the rate. For a well with one pressure, give --wells.");
        var result = Attempt(job, input);
        var readings = Readings.Of(result.Log.Solution, input.Rock, input.Drive) with { Bracket = Bounds(job, result) };
        var isCutInBounds = job.IsInterrupted && result.Ending.Exit != Exit.Interrupted;
        if (isCutInBounds && readings.Bracket.Interval is not null)
            result = result with { Ending = Ending.Interrupted($"The bounds may be loose. {result.Ending.Sentence}") };
        job.Say();
        foreach (var (label, value) in readings.Quantities())
            job.Say($"{label}: {value}");
        job.Terminal.Notes(readings.Notes);
        readings.Bracket.Warn(job.Terminal, "The true effective permeability", result.Ending);
        return job.Conclude(
            result.Ending, () => ToJson(job, result, readings), () => Files(job, result, readings), result.Log.Space);
    }

    private static Result Attempt(Job job, SolveInput input)
    {
        var snapshots = input.Snapshots(job);
        var log = new StepLog(job, job.Arguments.Has(Flags.Reference) ? snapshots.SolveDirectly() : null);
        try
        {
            var outcome = input.Method.Run(snapshots, log.Add);
            return new(input, log, Ending.Of(outcome, input.Choice), outcome.Last);
        }
        catch (OperationCanceledException) when (log.Rows is [.., var last])
        {
            return new(input, log, Ending.Interrupted(Invariant($"The results are those of step {last.Iteration}, ")
                + $"at an estimated error of {Words.Error(last.Estimate)}."), Last: null);
        }
    }

    // An effective permeability belongs to a drop between two opposite sides.
    private static Bracket Bounds(Job job, Result result)
    {
        var solution = result.Log.Solution;
        if (solution.EffectivePermeability is null)
            return Bracket.None;
        var axis = (Axis)((int)solution.Snapshots.Problem.PressureSides[0] / 2);
        return Bracket.Of(job, result.Input.Rock, result.Input.Method, axis, result.Last);
    }

    private static string ToJson(Job job, Result result, Readings readings) => Json.Document(job, json =>
    {
        var (input, log, ending, _) = result;
        input.Write(json, log.Solution.Snapshots, log.SpectralGap);
        json.WriteString("stop", ending.Stop);
        ending.WriteBounds(json);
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
        var (input, log, ending, _) = result;
        var (rock, method) = (input.Rock, input.Method);
        (string, string)[] results =
        [
            .. readings.Quantities().Take(FactsInHeader),
            ("Source", Drive.SourceText(job.Arguments)),
            ("Sides", SideFlags.Text(job.Arguments, rock)),
        ];
        var summary = Summaries.Of(job, rock, method, ending, results);
        var solution = log.Solution;
        var traced = readings.Completed.Traced;
        var vtr = traced is null ? OutputFile.Vtr(solution) : OutputFile.TracedVtr(traced);
        var report = traced is null ? log.Report : log.Report.WithTrace(traced);
        List<OutputFile> files = [OutputFile.Npy(solution), vtr, OutputFile.Html(report, summary)];
        if (input.WritesFluxes)
            files.Add(OutputFile.Flux(solution));
        if (rock.Medium.HasTies)
            files.AddRange(traced is null ? OutputFile.Vtu(solution) : OutputFile.TracedVtu(traced), OutputFile.Grdecl(solution));
        if (traced is not null)
            files.Add(OutputFile.Allocation(traced));
        return [.. files];
    }

    private sealed record Result(SolveInput Input, StepLog Log, Ending Ending, Step? Last);
}
