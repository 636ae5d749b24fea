using LanguageExt;

namespace CemFunctional.Cli;

/// <summary><c>cem upscale</c>: one solve an axis, with a unit pressure drop along it and the other sides closed.</summary>
internal static class UpscaleCommand
{
    private static readonly Ending Blocked = new("converged", "No flow can cross.", Exit.Done);

    public static Exit Run(Job job)
    {
        var read = Rock.Read(job);
        var grid = read.OrNull()?.Medium.Grid;
        var input = (read, Method.Read(job.Arguments, grid), job.Resources(), job.Folder(Job.ResultName))
            .Apply((rock, method, resources, _) => new Input(rock, method, resources));
        return job.With(input, sound => Upscale(job, sound));
    }

    private static Exit Upscale(Job job, Input input)
    {
        var (grid, rows) = (input.Rock.Medium.Grid, new List<Row>());
        job.Say($"{input.Rock.Name}: {grid}");
        job.Say();
        string BoundColumn(string text) => input.Method.IsCertified ? $"{text,14}" : "";
        job.Say($"axis{"harmonic mean",15}{"effective",14}{"arithmetic mean",17}{"estimated error",17}"
            + $"{BoundColumn("proven bound")}{"seconds",9}");
        try
        {
            foreach (var row in grid.Axes.Select(axis => Along(job, axis, input)))
            {
                rows.Add(row);
                var bound = Bound(row) is { } proven ? Words.UpperBound(proven) : "";
                job.Say($"{row.Axis.Name(),4}{Words.Quantity(row.Harmonic),15}{Words.Quantity(row.Effective),14}"
                    + $"{Words.Quantity(row.Arithmetic),17}{Words.Error(row.Estimate),17}"
                    + Invariant($"{BoundColumn(bound)}{job.Clock.Elapsed,9:0.00}"));
            }
        }
        catch (OperationCanceledException) when (rows.Count > 0)
        {
            // The finished axes stand.
        }
        var ending = rows.Count < grid.Dimension
            ? Ending.Interrupted("The results are those of the finished axes.")
            : Ending.Worst(rows.ConvertAll(row => ($"Along {row.Axis.Name()}", row.Ending)), "Converged along every axis.");
        job.Say();
        return job.Conclude(ending, job.Deliver(() => ToJson(job, input, rows, ending)));
    }

    // Each axis has its own pressure sides, and so its own form, bases and factors.
    private static Row Along(Job job, Axis axis, Input input)
    {
        var problem = new Problem(input.Rock.Medium, Boundary.Drop(axis), Source.None);
        var (harmonic, arithmetic) = Means(input.Rock.Unsplit, axis);
        if (!Contacts.Crosses(input.Rock.Unsplit, axis))
            return new(axis, harmonic, 0, arithmetic, 0, Blocked, input.Method);

        Row Attempt(Method method)
        {
            var outcome = method.Run(method.Space(method.Snapshots(problem, input.Resources)));
            var effective = outcome.Solution.EffectivePermeability!.Value;
            return new(axis, harmonic, effective, arithmetic, outcome.Last.EstimatedError, Ending.Of(outcome, method), method);
        }

        return input.Method.OrFallback(job.Terminal, Attempt, row => row.Ending);
    }

    // By volume over the whole box, with inactive cells at κ = 0, so that the means bound the effective value.
    private static (double Harmonic, double Arithmetic) Means(Medium medium, Axis axis)
    {
        var (grid, field) = (medium.Grid, medium.Permeability(axis));
        var (volume, resistance, conductance) = (0.0, 0.0, 0.0);
        for (var number = 0; number < field.Length; number++)
        {
            var own = grid.Volume(grid.Cell(number));
            (volume, resistance) = (volume + own, resistance + own / Math.Abs(field[number]));
            conductance += own * field[number];
        }
        return (volume / resistance, conductance / volume);
    }

    private static double? Bound(Row row) => row.Ending == Blocked ? 0 : row.Ending.Bound;

    private static string ToJson(Job job, Input input, List<Row> rows, Ending ending) => Json.Document(job.Clock, json =>
    {
        void ByAxis(string name, Func<Row, double?> value) =>
            json.Object(name, () => rows.ForEach(row => json.Number(row.Axis.Name(), value(row))));
        var medium = input.Rock.Medium;
        // One axis that had to fall back makes the whole run one that only the adaptive method repeats.
        var method = rows.Find(row => !row.Method.IsSweep)?.Method ?? input.Method;
        json.Settings(job.Arguments, [.. Flags.OfRock, .. Flags.OfMethod], method, method.BlocksOn(medium));
        json.Texts("warnings", input.Rock.Warnings);
        json.Numbers("cells", medium.Grid.Cells);
        json.WriteString("method", method.Name);
        json.WriteString("stop", ending.Stop);
        ByAxis("effective_permeability", row => row.Effective);
        ByAxis("harmonic_mean", row => row.Harmonic);
        ByAxis("arithmetic_mean", row => row.Arithmetic);
        ByAxis("estimated_error", row => row.Estimate);
        if (input.Method.IsCertified)
            ByAxis("error_bound", Bound);
    });

    private sealed record Input(Rock Rock, Method Method, Resources Resources);

    private sealed record Row(
        Axis Axis, double Harmonic, double Effective, double Arithmetic, double Estimate, Ending Ending, Method Method);
}
