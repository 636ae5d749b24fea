using System.Text.Json;
using LanguageExt;

namespace CemFunctional.Cli;

/// <summary><c>cem paper</c>: the paper's settings on our media, with its figures alongside.</summary>
internal static class PaperCommand
{
    public const string PageName = "paper.html";
    private const string Caveat =
        "The media differ from the paper's, which are known only by description. Compare the behaviour, not the digits.";

    private static readonly ImmutableArray<(string Label, string Value)> Facts =
    [
        ("Cells", "256x256"), ("Blocks", "16x16"), ("Contrast", "1e4"), ("Source", "((x-0.5)^2+(y-0.5)^2)^(-0.25)"),
        ("Offline", "2 modes a block, truncated at 2 layers"), ("Online", "3 layers"),
    ];

    public static Exit Run(Job job) =>
        job.With((job.Resources(), job.Folder(Job.ResultName, PageName)).Apply((resources, _) => resources), resources =>
        {
            foreach (var (label, value) in Facts)
                job.Say($"{label}: {value}");
            Comparison[] runs =
            [
                .. Rerun(job, Media.Channels(), Published.FirstExample, resources),
                .. Rerun(job, Media.Channelized(), Published.SecondExample, resources),
            ];
            job.Say();
            job.Say("A rate is the largest ratio of successive squared energy errors.");
            job.Say("With θ = 0 all 289 coarse nodes are enriched here. The paper's counts suggest the 225 inner ones.");
            OutputFile Page() => OutputFile.Paper(runs.Select(run => (run.Report, run.Published)),
                [.. Facts, .. job.Terminal.AllWarnings.Select(warning => ("Warning", warning))]);
            return job.Conclude(new("", Caveat, Exit.Done), () => ToJson(job, runs), () => [Page()]);
        });

    // The three runs branch from one offline step.
    private static List<Comparison> Rerun(Job job, Medium medium, PaperTable[] tables, Resources resources)
    {
        var source = Source.From(at => Math.Pow(Math.Pow(at.X - 0.5, 2) + Math.Pow(at.Y - 0.5, 2), -0.25));
        var snapshots = new Problem(medium, Boundary.AllAround(), source).Snapshots([16, 16], resources: resources);
        var reference = snapshots.SolveDirectly();
        var offline = snapshots.Auxiliary(Modes.Fixed(2)).Localize(Localization.Truncated(layers: 2)).Galerkin().Start();
        var runs = new List<Comparison>();
        foreach (var published in tables)
        {
            runs.Add(Follow(job, offline, reference, published));
            Print(job, runs[^1]);
        }
        return runs;
    }

    private static Comparison Follow(Job job, Step offline, Solution reference, PaperTable published)
    {
        var rows = new List<(int Dofs, double L2Error, double EnergyError)>();
        var report = Report.Empty;
        var steps = offline.Unfold(Marking.Bulk(published.Theta), Enrichment.Residual(layers: 3));
        foreach (var step in steps.Take(published.Rows.Length))
        {
            rows.Add((step.Dofs, step.Solution.L2Error(reference), step.Solution.EnergyError(reference)));
            if (job.WantsFiles)
                report = report.Add(step, reference);
        }
        var rate = rows.Zip(rows.Skip(1), (before, after) => Math.Pow(after.EnergyError / before.EnergyError, 2)).Max();
        return new(new(published.Example, published.Theta, rate, rows), published, report);
    }

    private static void Print(Job job, Comparison run)
    {
        static string Percent(double error) =>
            error < 1e-6 ? Invariant($"{100 * error:0.0e+0}%") : Invariant($"{100 * error:0.0000}%");
        static string Cells((int Dofs, double L2Error, double EnergyError) row) =>
            Invariant($"{row.Dofs,8}{Percent(row.L2Error),11}{Percent(row.EnergyError),14}");
        const string heads = "unknowns   L2 error  energy error";
        job.Say();
        job.Say(Invariant($"{run.Ours.Example}, θ = {run.Ours.Theta}"));
        job.Say($"{"",6}{Invariant($"here: rate {run.Ours.Rate:0.0000}"),-33}  |  "
            + Invariant($"paper: rate {run.Published.Rate:0.0000}"));
        job.Say($"step  {heads}  |  {heads}");
        for (var step = 0; step < run.Ours.Rows.Length; step++)
            job.Say(Invariant($"{step,4}  {Cells(run.Ours.Rows[step])}  |  {Cells(run.Published.Rows[step])}"));
    }

    private static string ToJson(Job job, Comparison[] runs) => Json.Document(job, json =>
    {
        json.WriteString("note", Caveat);
        json.Objects("examples", runs.GroupBy(run => run.Ours.Example), example =>
        {
            json.WriteString("title", example.Key);
            json.Objects("runs", example, run =>
            {
                json.Number("theta", run.Ours.Theta);
                Write(json, run.Ours);
                json.Object("paper", () => Write(json, run.Published));
            });
        });
    });

    private static void Write(Utf8JsonWriter json, PaperTable table)
    {
        json.Number("rate", table.Rate);
        json.Objects("steps", table.Rows, row =>
        {
            json.Number("dofs", row.Dofs);
            json.Number("energy_error", row.EnergyError);
            json.Number("l2_error", row.L2Error);
        });
    }

    // The report has steps only if the page is wanted.
    private sealed record Comparison(PaperTable Ours, PaperTable Published, Report Report);
}
