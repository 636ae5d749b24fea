namespace CemFunctional;

/// <summary>The end of an unfold that no caller has cut short.</summary>
internal static class Exhaustion
{
    // A step is still if it moves the solution by less than changing each unknown by this share would.
    private const double ValueRoundOff = 1e-14;

    // A larger move, as a share of the energy, is never taken for round-off.
    private const double LargestStillMove = 1e-4;

    // The still steps in a row that end an unfold: once the estimate too is near round-off, and otherwise.
    private const int StillAtFloor = 5, StillAboveFloor = 25;

    // The estimate is near round-off within this many still moves.
    private const double Floor = 1e3;

    // A sequence cannot say why it ended, and LINQ hides its type. So an unfold leaves word on the thread that saw it end.
    [ThreadStatic]
    private static WeakReference<Step>? lastOfEnded;

    /// <summary>The steps, until several in a row move the solution by no more than round-off.</summary>
    public static IEnumerable<Step> UntilRoundOff(IEnumerable<Step> steps)
    {
        Step? last = null;
        var still = 0;
        foreach (var step in steps)
        {
            still = last is not null && IsStill(last.Solution, step.Solution) ? still + 1 : 0;
            last = step;
            yield return step;
            if (still >= StillAboveFloor || (still >= StillAtFloor && IsAtFloor(step)))
                break;
        }
        lastOfEnded = new(last!);
    }

    /// <summary>Forgets any unfold that has ended on this thread.</summary>
    public static void Forget() => lastOfEnded = null;

    /// <summary>Whether an unfold has ended at a step since then.</summary>
    public static bool EndedAt(Step step) =>
        lastOfEnded is not null && lastOfEnded.TryGetTarget(out var last) && ReferenceEquals(last, step);

    private static bool IsAtFloor(Step step) => step.EstimatedError * step.Energy <= Floor * RoundOff(step.Solution);

    private static double RoundOff(Solution solution) =>
        ValueRoundOff * Math.Sqrt(solution.Snapshots.Form.DiagonalSquare(solution.AboveDatum));

    // ‖u′ − u‖² = (u′ − u)·(r′ − r).
    private static bool IsStill(Solution before, Solution after)
    {
        if (before.Snapshots.Coarse != after.Snapshots.Coarse)
            return false;
        var square = after.Snapshots.Form.Sums(1, (block, terms) =>
        {
            using var temporary = Store.Temporary();
            var change = temporary.Unset(after.Residual.On(block).Count);
            var image = temporary.Unset(change.Count);
            Vectors.Combine(image, after.Residual.On(block), -1, before.Residual.On(block));
            change.AsSpan().Clear();
            Vectors.AddMultiple(change, 1, after.AboveDatum.On(block));
            Vectors.AddMultiple(change, -1, before.AboveDatum.On(block));
            terms[0] = Vectors.Dot(change, image);
        })[0];
        var move = Math.Sqrt(Math.Abs(square));
        return move <= LargestStillMove * after.Energy && move <= RoundOff(after);
    }
}
