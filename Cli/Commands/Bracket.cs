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

    /// <summary>
    /// Takes what it needs of the last step, and returns the rest of the work. Without a last step, or if interrupted, the bounds
    /// are those that take no solve.
    /// </summary>
    public static Func<Bracket> Begun(Job job, Rock rock, Method method, Drop? drop, Step? last)
    {
        if (drop is null || job.Arguments.Has(Flags.NoBounds))
            return () => None;
        if (!rock.Multipliers.IsEmpty)
            return () => new(null, "There are none with multipliers, which belong to no differential equation.");
        var tolerance = method.Stopping.Tolerance > 0 ? method.Stopping.Tolerance : UsualTolerance;
        var rest = UnlessInterrupted(last, step => Upscaling.Begun(step, tolerance));
        return () => new(UnlessInterrupted(rest, finish => finish()) ?? Upscaling.WithoutSolving(drop), null);
    }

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
            ? Invariant($" Cells that meet only at a corner or an edge, across a contrast of {CornerFlow.Contrast} or more, ")
                + "widen it, and refining helps slowly there."
            : "";
        terminal.Warning($"{range} {cause}{corners}");
    }

    public void WriteWhyNone(Utf8JsonWriter json)
    {
        if (WhyNone is not null)
            json.WriteString("why_no_bounds", WhyNone);
    }

    private static TResult? UnlessInterrupted<T, TResult>(T? given, Func<T, TResult?> work)
        where T : class
        where TResult : class
    {
        try
        {
            return given is null ? null : work(given);
        }
        catch (OperationCanceledException)
        {
            return null;
        }
    }
}
