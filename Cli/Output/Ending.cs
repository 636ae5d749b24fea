using System.Text.Json;

namespace CemFunctional.Cli;

/// <summary>Why a run stopped: a word for JSON, a sentence for people, and the exit code.</summary>
internal sealed record Ending(string Stop, string Sentence, Exit Exit)
{
    /// <summary>The proven bound on the last step's relative energy error, if one was asked for.</summary>
    public double? Bound { get; init; }

    /// <inheritdoc cref="RunOutcome.Unsure"/>
    public string? Unsure { get; init; }

    public static Ending Interrupted(string kept) => new("interrupted", $"Interrupted. {kept}", Exit.Interrupted);

    public static Ending Of(RunOutcome outcome, MethodChoice choice)
    {
        double? bound = choice.Method.IsProven ? outcome.Last.ErrorBound : null;
        var estimate = $"at an estimated error of {Words.Error(outcome.Last.EstimatedError)}";
        var error = bound switch
        {
            null => estimate,
            double.PositiveInfinity => $"{estimate} that is too large for a proven bound",
            _ => $"with the solver's own error proven to be at most {Words.UpperBound(bound.Value)}",
        };
        var state = $"after {Words.Count(outcome.Last.Iteration, "step")}, {error}";
        return Of(outcome.Reason, choice, state, outcome.Unsure) with { Bound = bound, Unsure = outcome.Unsure };
    }

    /// <summary>The first that fell short or did not converge, behind its name; or else a sentence for all.</summary>
    public static Ending Worst(IReadOnlyList<(string Name, Ending Ending)> all, string converged)
    {
        var unfinished = all.Where(each => each.Ending.Stop != "converged").OrderBy(each => each.Ending.Exit == Exit.Done);
        return unfinished.FirstOrDefault() is (var name, { } worst)
            ? new(worst.Stop, $"{name}: {worst.Sentence}", worst.Exit)
            : new("converged", converged, Exit.Done);
    }

    public void WriteBounds(Utf8JsonWriter json)
    {
        json.Number("error_bound", Bound);
        if (Unsure is not null)
            json.WriteString("unsure", Unsure);
    }

    private static Ending Of(StopReason reason, MethodChoice choice, string state, string? unsure)
    {
        var (method, arguments) = choice;
        var tolerance = Invariant($"the tolerance of {method.Stopping.Tolerance:0.#####e+00}");
        var lack = unsure is null ? $"short of {tolerance}" : $"but {unsure}";
        var cure = unsure is null ? choice.Words.Unstalling(arguments, method) : "Raise --tolerance if that is close enough.";
        return (reason, choice.HasTolerance) switch
        {
            (StopReason.Converged, true) => new("converged", $"Converged {state}, within {tolerance}.", Exit.Done),
            (StopReason.Converged, false) => new("converged", $"Converged {state}.", Exit.Done),
            (StopReason.IterationLimit, false) => new("iteration-limit", $"Stopped as asked {state}.", Exit.Done),
            (StopReason.IterationLimit, true) => new("iteration-limit",
                $"Ran out of iterations {state}, {lack}. Try {choice.Words.Hastening(arguments)}.", Exit.FellShort),
            (_, false) => new("stalled", $"Stopped early {state}, which no longer falls.", Exit.Done),
            (_, true) => new("stalled", $"Stalled {state}, {lack}. {cure}", Exit.FellShort),
        };
    }
}
