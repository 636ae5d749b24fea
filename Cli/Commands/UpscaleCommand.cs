using System.Text.Json;
using LanguageExt;

namespace CemFunctional.Cli;

/// <summary><c>cem upscale</c>: one solve an axis, with a unit pressure drop along it and the other sides closed.</summary>
internal static class UpscaleCommand
{
    private const string ReportName = "report.html";

    private const string OnPores = "For pores, the effective value over κ is a relative diffusivity or conductivity. "
        + "It is not a Stokes permeability, which depends on the pores' size.";

    // Each end of an interval may be too wide by the tolerance, so refining can promise no less than this many times that.
    private const double NarrowestInTolerances = 4;

    public static Exit Run(Job job)
    {
        var read = Rock.Read(job).Bind(rock => Arguments.Check("", () => rock.Medium.HasTies
            ? throw Values.Fault($"{rock.Name} has no connections to the outside for a pressure drop. Use cem solve with --well.")
            : rock));
        var rock = read.OrNull();
        var choice = MethodChoice.Read(job, rock?.Medium);
        var within = job.Arguments.Read(Flags.Within,
            text => Reachable(Values.Positive(text), job, rock, choice.OrNull()?.Method), absent: 0);
        var axes = job.Arguments.ReadEach(Flags.Axis, text => AxisOf(text, rock));
        var input = (read, choice, within, axes, job.Folder(Job.ResultName, ReportName))
            .Apply((rock, choice, fraction, chosen, _) => new Upscaler(job, rock, choice, Within: fraction > 0 ? fraction : null)
            {
                Axes = [.. rock.Medium.Grid.Axes.Where(axis => chosen.IsEmpty || chosen.Contains(axis))],
            });
        return job.With(input, Upscale);
    }

    private static Axis AxisOf(string text, Rock? rock)
    {
        var axis = (Axis)Values.Choice(text, "x", "y", "z");
        return axis == Axis.Z && rock?.Medium.Grid.Dimension == 2
            ? throw Values.Fault($"A 2D problem has no z axis. Give x or y.")
            : axis;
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
        var hasPores = rock.Unsplit.ActiveCells < rock.Unsplit.Grid.CellCount && rock.Unsplit.Tortuosity(1) is not null;
        var table = new UpscaleTable(
            job, choice.Method.IsProven, !job.Arguments.Has(Flags.NoBounds) && rock.Multipliers.IsEmpty, hasPores);
        job.Say($"{rock.Name}: {grid}, with an active fraction of {Words.Quantity(upscaler.ActiveFraction)}");
        job.Say();
        table.PrintHeads();
        var rows = new List<Upscaled>();
        try
        {
            foreach (var row in upscaler.Axes.SelectMany(upscaler.Along))
            {
                rows.RemoveAll(coarser => coarser.Axis == row.Axis);
                rows.Add(row);
                table.Print(row);
            }
        }
        catch (OperationCanceledException) when (rows.Count > 0)
        {
            // The finished axes stand.
        }

        var names = upscaler.Axes.Select(axis => axis.Name());
        var where = upscaler.Axes.Length == grid.Dimension ? "every axis" : string.Join(" and ", names);
        var all = within is null ? $"Converged along {where}." : Invariant($"The bounds are within {within} along {where}.");
        var ending = job.Interruption.IsCancellationRequested
            ? Ending.Interrupted("The results are those of the finished axes.")
            : Ending.Worst(rows.ConvertAll(row => ($"Along {row.Axis.Name()}", row.Ending)), all);
        job.Say();
        if (rows[0].Bracket.WhyNone is { } reason)
            job.Say($"Bounds: {reason}");
        foreach (var row in rows)
            row.Bracket.Warn(job.Terminal, $"The true value along {row.Axis.Name()}", row.Solve);
        string[] notes = hasPores ? [OnPores] : [];
        Array.ForEach(notes, job.Terminal.Note);
        ReportSummary Summary() => Summaries.Of(rock, choice.Method, ending, [.. Results(upscaler, rows)], notes);
        return job.Conclude(ending, job.Deliver(
            () => Json.Document(job.Clock, json => Write(json, upscaler, rows, ending)),
            () => [OutputFile.Html(upscaler.Report, Summary())]));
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
        }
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
        json.Settings([.. Flags.OfRock, .. Flags.OfMethod, Flags.Axis, Flags.Within], choice, method.BlocksOn(rock.Medium.Grid));
        json.Texts("warnings", rock.Warnings);
        json.Texts("notes", rock.Notes);
        json.Numbers("cells", rock.Medium.Grid.Cells);
        json.WriteString("method", method.Name);
        json.WriteString("scheme", method.Scheme.ToString());
        json.WriteString("stop", ending.Stop);
        ByAxis("effective_permeability", row => row.Effective);
        ByAxis(Bracket.LowerKey, row => row.Bracket.Interval?.AtLeast);
        ByAxis(Bracket.UpperKey, row => row.Bracket.Interval?.AtMost);
        rows[0].Bracket.WriteWhyNone(json);
        json.Number("active_fraction", upscaler.ActiveFraction);
        ByAxis("tortuosity", row => row.Tortuosity);
        ByAxis("refine", row => within is null ? null : row.Ways);
        ByAxis("harmonic_mean", row => row.Means.Harmonic);
        ByAxis("arithmetic_mean", row => row.Means.Arithmetic);
        ByAxis("estimated_error", row => row.Estimate);
        ByAxis("error_bound", row => row.Solve.Bound);
    }
}
