namespace CemFunctional.Cli;

/// <summary>Why a run stopped: a word for JSON, a sentence for people, and the exit code.</summary>
internal sealed record Ending(string Stop, string Sentence, Exit Exit)
{
    public static Ending Interrupted(string kept) => new("interrupted", $"Interrupted. {kept}", Exit.Interrupted);

    public static Ending Of(RunOutcome outcome, Method method)
    {
        var state = $"after {Words.Count(outcome.Last.Iteration, "step")}, at an estimated error of "
            + Words.Error(outcome.Last.EstimatedError);
        var tolerance = Invariant($"the tolerance of {method.Stopping.Tolerance:0.#####e+00}");
        return (outcome.Reason, method.HasTolerance) switch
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

    private static string Hastening(Method method) => method.Localization.IsBlended
        ? "more --iterations, a smaller --theta, or --online-layers 1"
        : "--localization blended, more --layers, or more --iterations";

    private static string Unstalling(Method method) =>
        !method.Localization.IsBlended ? "Try --localization blended, or more --layers."
        : method.Modes != Modes.Default ? "Try the default modes, or a larger --tolerance."
        : "Round-off sets a floor that rises with the contrast and with the cells' aspect, so try a larger --tolerance.";
}
