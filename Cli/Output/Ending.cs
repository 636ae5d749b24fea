namespace CemFunctional.Cli;

/// <summary>Why a run stopped: a word for JSON, a sentence for people, and the exit code.</summary>
internal sealed record Ending(string Stop, string Sentence, Exit Exit)
{
    /// <summary>The proven bound on the last step's relative energy error, if one was asked for.</summary>
    public double? Bound { get; init; }

    public static Ending Interrupted(string kept) => new("interrupted", $"Interrupted. {kept}", Exit.Interrupted);

    public static Ending Of(RunOutcome outcome, Method method)
    {
        double? bound = method.IsCertified ? outcome.Last.ErrorBound : null;
        var estimate = $"at an estimated error of {Words.Error(outcome.Last.EstimatedError)}";
        var error = bound switch
        {
            null => estimate,
            double.PositiveInfinity => $"{estimate} that is too large for a proven bound",
            _ => $"at a proven error of at most {Words.UpperBound(bound.Value)}",
        };
        return Of(outcome.Reason, method, $"after {Words.Count(outcome.Last.Iteration, "step")}, {error}") with { Bound = bound };
    }

    /// <summary>The first that fell short or did not converge, behind its name; or else a sentence for all.</summary>
    public static Ending Worst(IReadOnlyList<(string Name, Ending Ending)> all, string converged)
    {
        var unfinished = all.Where(each => each.Ending.Stop != "converged").OrderBy(each => each.Ending.Exit == Exit.Done);
        return unfinished.FirstOrDefault() is (var name, { } worst)
            ? new(worst.Stop, $"{name}: {worst.Sentence}", worst.Exit)
            : new("converged", converged, Exit.Done);
    }

    private static Ending Of(StopReason reason, Method method, string state)
    {
        var tolerance = Invariant($"the tolerance of {method.Stopping.Tolerance:0.#####e+00}");
        return (reason, method.HasTolerance) switch
        {
            (StopReason.Converged, true) => new("converged", $"Converged {state}, within {tolerance}.", Exit.Done),
            (StopReason.Converged, false) => new("converged", $"Converged {state}.", Exit.Done),
            (StopReason.IterationLimit, false) => new("iteration-limit", $"Stopped as asked {state}.", Exit.Done),
            (StopReason.IterationLimit, true) => new("iteration-limit",
                $"Ran out of iterations {state}, short of {tolerance}. Try {Hastening(method)}.", Exit.FellShort),
            (_, false) => new("stalled", $"Stopped early {state}, which no longer falls.", Exit.Done),
            (_, true) => new("stalled", $"Stalled {state}, short of {tolerance}. {Unstalling(method)}", Exit.FellShort),
        };
    }

    private static string Hastening(Method method) => method.IsSweep ? "more --iterations, other --blocks, or --method adaptive"
        : method.Localization.IsBlended ? "more --iterations, a smaller --theta, or --online-layers 1"
        : "--localization blended, more --layers, or more --iterations";

    private static string Unstalling(Method method) =>
        method.IsSweep ? "Anisotropy or round-off can stall the sweep. Try --method adaptive, or a larger --tolerance."
        : !method.Localization.IsBlended ? "Try --localization blended, or more --layers."
        : method.Modes != Modes.Default ? "Try the default modes, or a larger --tolerance."
        : "Round-off sets a floor that rises with the contrast and with the cells' aspect, so try a larger --tolerance.";
}
