using System.Text.Json;

namespace CemFunctional.Cli;

/// <summary>The bounds on the true effective permeability, or the reason why there are none.</summary>
internal sealed record Bracket(PermeabilityInterval? Interval, string? WhyNone)
{
    public const string LowerKey = "permeability_at_least", UpperKey = "permeability_at_most";

    // Intervals wider than these shares get a warning: any, and one that corners have widened.
    private const double Wide = 0.2, WideByCorners = 0.01;

    // A run with no tolerance of its own has this for the other scheme.
    private const double UsualTolerance = 1e-4;

    public static Bracket None { get; } = new(null, null);

    /// <summary>Without a last step, or if interrupted, the bounds are those that take no solve.</summary>
    public static Bracket Of(Job job, Rock rock, Method method, Axis axis, Step? last) =>
        Lacking(job, rock) ?? new(UnlessInterrupted(last, ToleranceOf(method)) ?? rock.Medium.BoundsFromMeans(axis), null);

    /// <summary>One for each entry of a tensor's diagonal.</summary>
    public static Bracket[] Of(Job job, Rock rock, Method method, PermeabilityTensor tensor) => Lacking(job, rock) is { } none
        ? [.. tensor.Outcomes.Select(_ => none)]
        : [.. tensor.DiagonalBounds(ToleranceOf(method)).Select(interval => new Bracket(interval, null))];

    /// <summary>Null if there are to be bounds.</summary>
    public static Bracket? Lacking(Job job, Rock rock) =>
        job.Arguments.Has(Flags.NoBounds) ? None
        : !rock.Multipliers.IsEmpty ? new(null, "There are none with multipliers, which belong to no differential equation.")
        : rock.IsField ? new(null, "There are none on a curved grid. The two-point scheme also errs where its cells are skewed.")
        : rock.File.IsGeometrySetAside ? new(null, "There are none, since --size has set the file's own geometry aside.")
        : null;

    /// <summary>Says why the interval is wide, if it is.</summary>
    public void Warn(Terminal terminal, string subject, Ending ending)
    {
        if (Interval is null || Interval.IsWithin(Interval.IsWidenedByCorners ? WideByCorners : Wide))
            return;
        var range = $"{subject} lies between {Words.AtLeast(Interval.AtLeast)} and {Words.AtMost(Interval.AtMost)}.";
        var cause = ending.Stop == "converged"
            ? "The grid limits the answer, and --refine narrows it."
            : "The unfinished run limits the answer, and so may the grid: finish it, and --refine narrows it further.";
        var corners = Interval.IsWidenedByCorners
            ? " Cells that meet only at a corner or an edge, across a contrast of 100 or more, "
                + "widen it, and refining helps slowly there."
            : "";
        terminal.Warning($"{range} {cause}{corners}");
    }

    public void WriteWhyNone(Utf8JsonWriter json)
    {
        if (WhyNone is not null)
            json.WriteString("why_no_bounds", WhyNone);
    }

    private static double ToleranceOf(Method method) =>
        method.Stopping.Tolerance > 0 ? method.Stopping.Tolerance : UsualTolerance;

    private static PermeabilityInterval? UnlessInterrupted(Step? last, double tolerance)
    {
        try
        {
            return last?.PermeabilityBounds(tolerance);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }
}
