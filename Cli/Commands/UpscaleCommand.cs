using System.Text.Json;
using LanguageExt;

namespace CemFunctional.Cli;

/// <summary><c>cem upscale</c>: one solve an axis, with a fall in pressure along it; and perhaps a coarse model.</summary>
internal static class UpscaleCommand
{
    private const string ReportName = "report.html";

    private const string OnPores = "For pores, the effective value over κ is a relative diffusivity or conductivity. "
        + "It is not a Stokes permeability, which depends on the pores' size.";

    // Each end of an interval may be too wide by the tolerance, so refining can promise no less than this many times that.
    private const double NarrowestInTolerances = 4;

    public static Exit Run(Job job)
    {
        var read = Rock.Read(job).Bind(rock => Arguments.Check("", () => Upscalable(rock, job.Arguments)));
        var rock = read.OrNull();
        var choice = MethodChoice.Read(job, rock?.Medium);
        var within = job.Arguments.Read(Flags.Within,
            text => Reachable(Values.Positive(text), job, rock, choice.OrNull()?.Method), absent: 0);
        var axes = job.Arguments.ReadEach(Flags.Axis, text => AxisOf(text, rock));
        var sides = job.Arguments.Read(Flags.Sides, text => SidesOf(text, job.Arguments, choice.OrNull()?.Method));
        var to = job.Arguments.Read(Flags.To, text => CoarseCells(text, job.Arguments, rock), absent: []);
        var folder = job.Folder([Job.ResultName, ReportName, .. job.Arguments.Has(Flags.To) ? Coarsening.FileNames : []]);
        var input = (read, choice, within, axes, sides, to, folder).Apply((rock, choice, fraction, chosen, kind, cells, _) =>
            new Upscaler(job, rock, choice, Within: fraction > 0 ? fraction : null)
            {
                Axes = [.. rock.Medium.Grid.Axes.Where(axis => chosen.IsEmpty || chosen.Contains(axis))],
                Sides = kind == 0 ? null : kind == 1 ? TensorSides.Linear : TensorSides.Periodic,
                To = cells is [] ? null : cells,
            });
        return job.With(input, Upscale);
    }

    private static Rock Upscalable(Rock rock, Arguments arguments)
    {
        if (!rock.Medium.HasSides)
            throw Values.Fault($"{rock.Name} has no connections to the outside for a pressure drop. Use cem solve with --well.");
        return rock.IsField && Array.Find([Flags.Within, Flags.Sides, Flags.To], arguments.Has) is { } flag
            ? throw Values.Fault($"--{flag.Name} needs a box of cells, and {rock.Name} is a curved grid. Leave it out.")
            : rock;
    }

    private static Axis AxisOf(string text, Rock? rock)
    {
        var axis = (Axis)Values.Choice(text, "x", "y", "z");
        return axis == Axis.Z && rock?.Medium.Grid.Dimension == 2
            ? throw Values.Fault($"A 2D problem has no z axis. Give x or y.")
            : axis;
    }

    private static int SidesOf(string text, Arguments arguments, Method? method)
    {
        var kind = Values.Choice(text, "sealed", "linear", "periodic");
        if (kind > 0 && arguments.Has(Flags.Axis))
            throw Values.Fault($"A tensor takes a solve along every axis. Leave out --axis.");
        if (kind > 0 && arguments.Has(Flags.To))
            throw Values.Fault(
                $"A coarse model has no room for full tensors, so its cells have sealed sides. Leave out --sides or --to.");
        return kind == 2 && method is not null && method.Modes != Modes.None
            ? throw Values.Fault($"No patch reaches round periodic sides, so they allow no modes. Use {Flags.NameOf("sweep")}.")
            : kind;
    }

    private static int[] CoarseCells(string text, Arguments arguments, Rock? rock)
    {
        if (arguments.Has(Flags.Within))
            throw Values.Fault($"It cannot go with --within. Give --refine to narrow the coarse cells' intervals.");
        var (counts, cells) = (Values.Along(text, Values.Count), rock?.Medium.Grid.Cells);
        return cells is not { } fine
            || (counts.Length == fine.Length && counts.Index().All(axis => axis.Item <= fine[axis.Index]))
            ? counts
            : throw Values.Fault(
                $"{Words.By(fine)} cells cannot make {text} coarse ones. Give one count an axis, up to its cells.");
    }

    private static double Reachable(double fraction, Job job, Rock? rock, Method? method)
    {
        if (job.Arguments.Has(Flags.NoBounds))
            throw Values.Fault($"It needs the bounds. Leave out --no-bounds.");
        if (rock is { Multipliers.IsEmpty: false })
            throw Values.Fault($"{rock.Name} has multipliers, with which there are no bounds. Leave --within out.");
        var loosest = fraction / NarrowestInTolerances;
        if (method?.Stopping.Tolerance > loosest)
            throw Values.Fault($"The tolerance is too loose for it. Give --tolerance {loosest:G3} or less.");
        return fraction;
    }

    private static Exit Upscale(Upscaler upscaler)
    {
        var (job, rock, choice, within) = upscaler;
        var grid = rock.Medium.Grid;
        var hasPores = rock.Unsplit.TotalActiveCells < rock.Unsplit.Grid.TotalCells && rock.Unsplit.Tortuosity(1) is not null;
        var table = new UpscaleTable(job, choice.Method.IsProven, hasBounds: Bracket.Lacking(job, rock) is null, hasPores,
            upscaler.IsBox);
        var fraction = upscaler.IsBox ? $", with an active fraction of {Words.Quantity(upscaler.ActiveFraction)}" : "";
        job.Say($"{rock.Name}: {grid}{fraction}");
        job.Say();
        table.PrintHeads();
        var rows = new List<Upscaled>();
        Coarsening? coarse = null;
        try
        {
            foreach (var row in upscaler.Rows())
            {
                rows.RemoveAll(coarser => coarser.Axis == row.Axis);
                rows.Add(row);
                table.Print(row);
            }

            coarse = upscaler.To is { } cells ? Coarsening.Of(upscaler, cells, rows) : null;
        }
        catch (OperationCanceledException) when (rows.Count > 0)
        {
            // The finished axes stand.
        }

        var ending = EndingOf(upscaler, rows, coarse);
        (string Label, string Value)[] further = [.. upscaler.Tensor?.Quantities() ?? [], .. coarse?.Quantities() ?? []];
        job.Say();
        foreach (var (label, value) in further)
            job.Say($"{label}: {value}");
        if (rows[0].Bracket.WhyNone is { } reason)
            job.Say($"Bounds: {reason}");
        foreach (var row in rows)
            row.Bracket.Warn(job.Terminal, $"The true value along {row.Axis.Name()}", row.Solve);
        var hint = upscaler.IsBox
            ? "If you expected flow, see with cem info how FIELD was read, or --crop a margin of inactive cells."
            : "The sides are those of the logical box of cells. For the flow between wells, use cem solve.";
        foreach (var row in rows.Where(row => row.WhyZero is not null))
            job.Terminal.Note($"The effective permeability along {row.Axis.Name()} is 0, since {row.WhyZero}. {hint}");
        if (hasPores)
            job.Terminal.Note(OnPores);
        OutputFile Page() => OutputFile.Html(
            coarse is null ? upscaler.Report : upscaler.Report.With(coarse.Model),
            Summaries.Of(job, rock, choice.Method, ending, [.. Results(upscaler, rows), .. further]));
        return job.Conclude(ending,
            () => Json.Document(job, json =>
            {
                Write(json, upscaler, rows, ending);
                upscaler.Tensor?.Write(json);
                coarse?.Write(json);
            }),
            () => [Page(), .. coarse?.Files(rock) ?? []]);
    }

    private static Ending EndingOf(Upscaler upscaler, List<Upscaled> rows, Coarsening? coarse)
    {
        if (upscaler.Job.IsInterrupted)
            return Ending.Interrupted("The results are those of the finished axes.");
        var isEvery = upscaler.Axes.Length == upscaler.Rock.Medium.Grid.Dimension;
        var where = isEvery ? "every axis" : string.Join(" and ", upscaler.Axes.Select(axis => axis.Name()));
        var all = upscaler.Within is { } within
            ? Invariant($"The bounds are within {within} along {where}.")
            : $"Converged along {where}.";
        var endings = rows.ConvertAll(row => ($"Along {row.Axis.Name()}", row.Ending));
        return Ending.Worst(coarse is null ? endings : [.. endings, ("In the coarse model", coarse.Ending)], all);
    }

    private static IEnumerable<(string, string)> Results(Upscaler upscaler, List<Upscaled> rows)
    {
        foreach (var row in rows)
        {
            yield return ($"Effective permeability along {row.Axis.Name()}", Words.Quantity(row.Effective));
            if (row.Bracket.Interval is { } interval)
                yield return ($"True value along {row.Axis.Name()}", Words.Between(interval));
            if (row.Tortuosity is { } factor)
                yield return ($"Tortuosity factor along {row.Axis.Name()}", Words.Quantity(factor));
            if (row.FormationFactor is { } formation)
                yield return ($"Formation factor along {row.Axis.Name()}", Words.Quantity(formation));
        }
        if (upscaler.IsBox)
            yield return ("Active fraction", Words.Quantity(upscaler.ActiveFraction));
    }

    private static void Write(Utf8JsonWriter json, Upscaler upscaler, List<Upscaled> rows, Ending ending)
    {
        void ByAxis(string name, Func<Upscaled, double?> value)
        {
            if (rows.Exists(row => value(row) is not null))
                json.Object(name, () => rows.ForEach(row => json.Number(row.Axis.Name(), value(row))));
        }

        var (_, rock, choice, within) = upscaler;
        var method = choice.Method;
        json.Settings([.. Flags.OfRock, .. Flags.OfMethod, .. Flags.OfUpscaling], choice, method.BlocksOn(rock.Medium.Grid));
        json.Numbers("cells", rock.Medium.Grid.Cells);
        json.WriteString("method", method.Name);
        json.WriteString("scheme", method.Scheme.ToString());
        json.WriteString("stop", ending.Stop);
        ByAxis("effective_permeability", row => row.Effective);
        ByAxis(Bracket.LowerKey, row => row.Bracket.Interval?.AtLeast);
        ByAxis(Bracket.UpperKey, row => row.Bracket.Interval?.AtMost);
        rows[0].Bracket.WriteWhyNone(json);
        json.Number("active_fraction", upscaler.IsBox ? upscaler.ActiveFraction : null);
        ByAxis("tortuosity", row => row.Tortuosity);
        ByAxis("formation_factor", row => row.FormationFactor);
        ByAxis("refine", row => within is null ? null : row.Ways);
        ByAxis("harmonic_mean", row => upscaler.IsBox ? row.Means.Harmonic : null);
        ByAxis("arithmetic_mean", row => upscaler.IsBox ? row.Means.Arithmetic : null);
        ByAxis("estimated_error", row => row.Estimate);
        ByAxis("error_bound", row => row.Solve.Bound);
    }
}
